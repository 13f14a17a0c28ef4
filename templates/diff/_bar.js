// A bar that sticks to the top has more lines on a narrow screen. Styles keep focus clear of it.
function measureBar(bar) {
  const measure = () => document.documentElement.style.setProperty("--bar-height", `${bar.offsetHeight}px`);
  new ResizeObserver(measure).observe(bar);
  measure();
}
