"""A table of known values that fits no instance."""

from tests.support.problems import experiment, write


def test_a_table_must_have_a_value_for_one_of_the_sets_that_name_it():
    write("known.tsv", "file\tobjective\nb-001\t-1\n")
    a, b = (
        {"set": name, "generate": {"use": "mgw", "size": 1}, "known": "known.tsv"} for name in "ab"
    )
    said = experiment({"instances": [a], "solve": "auto"}, "--dry-run", status=2).err
    assert "known.tsv has no value for any instance of the set a" in said
    assert "warning" not in experiment({"instances": [a, b], "solve": "auto"}, "--dry-run").err
