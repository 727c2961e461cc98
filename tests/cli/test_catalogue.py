from checker.cli import main


def test_a_rule_is_listed_with_formula_range_and_source(capsys):
    assert main(["rules", "size_factor"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for words in (
        "1.189 * (diameter / 1 mm)^-0.097",
        "diameter <= 250 mm",
        "Bannantine",
        "smallest_diameter() = 2.79 mm",
    ):
        assert words in printed


def test_a_printed_material_can_be_pasted(capsys, one):
    main(["materials", "man_ten"])
    block = capsys.readouterr().out.replace("man_ten", "pasted")
    check = one(
        "stress = 161 MPa", "method = static; require safety_yield >= 1", material="pasted", extra=block
    ).checks[0]
    assert check.value("safety_yield") == 2


def test_an_unknown_name_gets_the_nearest(capsys):
    assert main(["materials", "aisi_4304"]) == main(["rules", "shigly_11"]) == 2
    assert "`aisi_4340`?" in capsys.readouterr().err


def test_a_file_of_rules_is_checked_and_listed(capsys, tmp_path):
    text = """ruleset house { source = "House"
        input coat: choice(none, zinc)
        table losses { row none: 0; row zinc: 0.2 }
        rule treatment_factor: number { value = 1 - losses(coat) } }"""
    (tmp_path / "house.fat").write_text(text)
    assert main(["rules", str(tmp_path / "house.fat")]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    for words in ("this ruleset's own", "replaces or adds to that of `basic`", "from House none: 0 zinc: 0.2"):
        assert words in printed
    (tmp_path / "house.fat").write_text(text.replace("losses(coat)", "ultimate"))
    assert main(["rules", str(tmp_path / "house.fat")]) == 2
    assert "house.fat:4" in capsys.readouterr().err


def test_a_hook_is_listed(capsys):
    assert main(["rules", "highest_limit"]) == 0
    assert "a hook, which `override` replaces" in capsys.readouterr().out
