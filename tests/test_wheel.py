import zipfile

from tests.support import ROOT, run_python, snapshot


def test_the_wheel_generates_outside_the_checkout(tmp_path):
    built = run_python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    options = {"cwd": tmp_path, "env": {"PYTHONPATH": str(tmp_path / "site")}}
    probe = "from naaccr_codegen.engine.resources import TEMPLATES; print(TEMPLATES)"
    assert run_python("-c", probe, **options).stdout.startswith(str(tmp_path))
    (tmp_path / "naaccr-codegen.toml").write_text('[[packages]]\ndictionary = "example"')
    result = run_python("-m", "naaccr_codegen", "generate", **options)
    assert result.returncode == 0, result.stderr
    assert snapshot(tmp_path / "generated/naaccr_example") == snapshot(
        ROOT / "generated/naaccr_example"
    )
