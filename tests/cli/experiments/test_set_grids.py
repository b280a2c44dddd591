"""A set with a grid stands for one set for each combination."""

from tests.support.problems import experiment

QUICK = {"use": "anneal", "reads": 1, "sweeps": 1}


def records_of(instances, solve=QUICK):
    return experiment({"instances": instances, "solve": solve}, "--json", "--force").records


def test_a_combination_equals_the_set_written_by_hand():
    family = {"set": "a", "generate": "mgw", "grid": {"size": [1, 2], "extra_faults": [0, 3]}}
    by_hand = [
        {
            "set": f"a[size={size},extra_faults={faults}]",
            "generate": {"use": "mgw", "size": size, "extra_faults": faults},
        }
        for size in (1, 2)
        for faults in (0, 3)
    ]
    shown = ("set", "instance", "size", "objective", "generator")
    from_grid = [[record[key] for key in shown] for record in records_of(family)]
    assert len(from_grid) == 4
    assert from_grid == [[record[key] for key in shown] for record in records_of(by_hand)]


def test_a_grid_reaches_the_keys_of_the_set():
    family = {"generate": "mgw", "grid": {"generate.size": 1, "count": [1, 2]}}
    assert [record["instance"] for record in records_of(family)] == [
        "mgw[generate.size=1,count=1]-001",
        "mgw[generate.size=1,count=2]-001",
        "mgw[generate.size=1,count=2]-002",
    ]


def test_a_step_names_a_whole_grid_or_one_of_its_sets():
    families = [{"generate": "mgw", "grid": {"size": [1, 2]}}] * 2
    solve = [
        {**QUICK, "as": "whole", "sets": ["mgw-2"]},
        {**QUICK, "as": "one", "sets": ["mgw[size=2]"]},
    ]
    assert [(record["set"], record["solver"]) for record in records_of(families, solve)] == [
        ("mgw[size=2]", "one"),
        ("mgw-2[size=1]", "whole"),
        ("mgw-2[size=2]", "whole"),
    ]


def test_a_value_that_the_generator_refuses_is_named():
    family = {"generate": {"use": "glass", "topology": "zephyr"}, "grid": {"size": [1, 5000]}}
    assert "in glass[size=5000]" in experiment({"instances": family}, status=2).err


def test_two_grids_share_a_name_to_have_different_counts():
    families = [
        {"set": "a", "generate": "mgw", "grid": {"size": [1]}, "count": 2},
        {"set": "a", "generate": "mgw", "grid": {"size": [2]}},
    ]
    assert [record["set"] for record in records_of(families)] == ["a[size=1]"] * 2 + ["a[size=2]"]
