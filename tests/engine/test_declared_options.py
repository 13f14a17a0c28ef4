"""An option's flag, keyword, config key and Spark option all come from its declaration."""

import pytest

import naaccr_codegen
from naaccr_codegen.cli import cli
from naaccr_codegen.engine.options.spark import spark_options
from tests.data_commands.helpers import refusal
from tests.release import keywords
from tests.support import EXAMPLE_DATA


def test_the_typed_keywords_are_current():
    assert keywords.FILE.read_text(encoding="utf-8") == keywords.source(), "run make keywords"


@pytest.mark.parametrize("name", ["generate", "validate", "convert", "migrate", "compare"])
def test_each_keyword_is_a_flag_with_help(name):
    flags = {option.name: option for option in cli.get_command(None, name).params}
    declared = keywords.CLASSES[f"{name.title()}Keywords"]
    # Migrating takes one process, and has always taken the keyword.
    assert declared.keys() - flags.keys() == ({"jobs"} if name == "migrate" else set())
    assert all(flags[key].help and "$" not in flags[key].help for key in declared.keys() & flags)


@pytest.mark.parametrize(
    ("keyword", "value", "cause"),
    [("jobs", 0, "must be at least 1"), ("split_every", -1, "must be at least 1")],
)
def test_a_flag_and_its_keyword_share_a_check(tmp_path, keyword, value, cause):
    target, flag = tmp_path / "{}.csv", "--" + keyword.replace("_", "-")
    assert f"'{flag}': {cause}" in refusal("convert", EXAMPLE_DATA, target, flag, value)
    with pytest.raises(ValueError, match=f"{keyword}: {cause}"):
        naaccr_codegen.convert(EXAMPLE_DATA, target, **{keyword: value})


@pytest.mark.parametrize(
    "keywords",
    [{"jobs": "2"}, {"split_by": 400}, {"items": [400]}, {"specification": 1.7}, {"to": 1}],
)
def test_a_keyword_of_the_wrong_type_is_named(tmp_path, keywords):
    with pytest.raises(TypeError, match=f"^{next(iter(keywords))} takes "):
        naaccr_codegen.convert(EXAMPLE_DATA, tmp_path / "a.xml", **keywords)


def test_a_text_for_a_flag_gets_a_warning():
    with pytest.warns(UserWarning, match="show_values='false' counts as True"):
        naaccr_codegen.validate(EXAMPLE_DATA, show_values="false")


@pytest.mark.parametrize("flag", ["--items", "--exclude", "--aliases", "--codes", "-u", "-d"])
def test_no_output_replaces_a_file_that_an_option_names(tmp_path, flag):
    (named := tmp_path / "mine.csv").write_text("sex")
    assert "is the same file as the input" in refusal("convert", EXAMPLE_DATA, named, flag, named)
    assert named.read_text() == "sex"


def test_spark_gives_its_options_as_text(tmp_path):
    texts = {"userdictionaries": "a.xml, b.csv", "dates": "TRUE", "labels": "false", "path": "x"}
    with pytest.warns(UserWarning, match="dictionaryPath: gone is not a folder"):
        options = spark_options(texts | {"dictionaryPath": f"gone,{tmp_path}"}, ["path"])
    assert (options.user_dictionaries, options.dictionary_path) == (("a.xml", "b.csv"), (tmp_path,))
    assert (options.dates, options.labels) == (True, False)
    with pytest.raises(ValueError, match="no option 'label'; did you mean labels"):
        spark_options({"label": "true"}, [])
    with pytest.raises(ValueError, match="dates is true or false, not 'yes'"):
        spark_options({"dates": "yes"}, [])
