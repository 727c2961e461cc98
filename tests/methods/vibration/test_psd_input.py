"""What a PSD refuses and warns of, and how its files are read."""

import pytest
from pytest import approx

POINTS = "[(10 Hz, 2 MPa^2/Hz), (210 Hz, 2 MPa^2/Hz)]"
FLAT = f"psd({POINTS}, between = linear)"
TIMED = f"psd({POINTS}, between = linear, duration = 1 h)"
BASE = "acceleration = psd([(20 Hz, 0.04 g^2/Hz), (500 Hz, 0.04 g^2/Hz)], between = log)"
MODE = "natural_frequency = 100 Hz; quality_factor = 10; stress_per_g = 2 MPa"
MATERIAL = "ultimate = 900 MPa; yield = 700 MPa; curve_coefficient = 1000 MPa; curve_exponent = -0.2"
DIRLIK = "spectral_method = dirlik; require life >= 1"
FAR = "psd([(0.9 Hz, 0 MPa^2/Hz), (1 Hz, 3000 MPa^2/Hz), (1.1 Hz, 0 MPa^2/Hz), (45 Hz, 0 MPa^2/Hz), (50 Hz, {} MPa^2/Hz), (55 Hz, 0 MPa^2/Hz)], between = linear)"  # noqa: E501


def response(*points):
    return f"frequency_response = response([{', '.join(f'({f} Hz, {s} MPa)' for f, s in points)}], between = linear)"


def messages(record):
    return " ".join(f"{found.message} {found.fix}" for found in record.diagnostics)


@pytest.mark.parametrize(
    ("loading", "criterion", "component", "words"),
    [
        (f"stress = psd({POINTS})", DIRLIK, "", "`between`"),
        (f"stress = {FLAT}", "require life >= 1", "", "`spectral_method`"),
        (f"stress = {FLAT}", f"{DIRLIK}; design_life = infinite", "", "infinite"),
        ("stress = psd([(10 Hz, 2), (210 Hz, 2)], between = log)", DIRLIK, "", "needs its unit"),
        ("stress = psd([(10 Hz, 2 MPa^2), (210 Hz, 2 MPa^2)], between = log)", DIRLIK, "", "squared per Hz"),
        ("stress = psd([(10 Hz, 2 MPa/Hz^0.5), (20 Hz, 2 MPa/Hz^0.5)], between = log)", DIRLIK, "", "squared per Hz"),
        ("stress = psd([(10 Hz, 2 g^2/Hz), (20 Hz, 2 g^2/Hz)], between = log)", DIRLIK, "", "must be a stress"),
        ("stress = psd([(10 rad/s, 2 MPa^2/Hz), (20 rad/s, 2 MPa^2/Hz)], between = log)", DIRLIK, "", "in Hz"),
        ("stress = psd([(10 Hz, 2 MPa^2/Hz)], between = log)", DIRLIK, "", "two or more"),
        ("stress = psd([(10 Hz, 2 MPa^2/Hz), (10 Hz, 2 MPa^2/Hz)], between = log)", DIRLIK, "", "does not rise"),
        ("stress = psd([(0 Hz, 2 MPa^2/Hz), (10 Hz, 2 MPa^2/Hz)], between = log)", DIRLIK, "", "holds a zero"),
        ("stress = psd([(1 Hz, -2 MPa^2/Hz), (10 Hz, 2 MPa^2/Hz)], between = linear)", DIRLIK, "", "negative"),
        (f"stress = {FLAT}; shear = {FLAT}", DIRLIK, "", "correlated"),
        (f"stress = {FLAT}; shear = cycle(amplitude = 5 MPa)", DIRLIK, "", "must be steady"),
        (f"stress = blocks({FLAT}, {TIMED})", DIRLIK, "", "its own `duration`"),
        (f"stress = blocks({TIMED}, {TIMED})", DIRLIK, "", "the PSDs last"),
        (f"stress = blocks({TIMED}, cycle(amplitude = 5 MPa))", DIRLIK, "", "each a `psd`"),
        (f"stress = {FLAT}", f"{DIRLIK}; method = strain_life", "", "cannot take a `psd`"),
        (f"stress = {FLAT}", "spectral_method = dirlik; method = findley; require utilisation <= 1", "", "`psd`"),
        (f"stress = {FAR.format(0.1)}", "spectral_method = zhao_baker; require life >= 1", "", "can be negative"),
        (f"stress = {FLAT}; moment = 5 N*m", DIRLIK, "section = round; diameter = 9 mm; rotating = true", "rotating"),
        (f'stress = nodal("nodes.csv", unit = MPa) * {FLAT} / 1 MPa', DIRLIK, "", "load case"),
        ("acceleration = cycle(amplitude = 5 g)", DIRLIK, MODE, "takes a `psd`"),
        (f"stress = {FLAT}; acceleration = 5 g", DIRLIK, "", "`stress_per_g`"),
        (BASE, DIRLIK, "stress_per_g = 2 MPa; quality_factor = 10", "`natural_frequency`"),
        (BASE, DIRLIK, "natural_frequency = 9 Hz; stress_per_g = 2 MPa; quality_factor = 0.05", "damping ratio"),
        (BASE, DIRLIK, response((20, 2), (400, 2)), "shaken from 20 to 500 Hz"),
        (BASE, DIRLIK, f"{response((20, 2), (500, 2))}; quality_factor = 10", "keep one"),
        (f"{BASE} + 1 g", DIRLIK, response((20, 2), (500, 2)), "steady acceleration"),
        (BASE, DIRLIK, "frequency_response = 2 MPa", "no `response`"),
    ],
)
def test_refused(one, loading, criterion, component, words):
    files = {"nodes.csv": "node,sxx,syy,szz,sxy,syz,sxz\n1,1,0,0,0,0,0\n"}
    record = one(f"{loading}; duration = 1 h", criterion, component, MATERIAL, files=files)
    assert record.verdict == "error" and words in messages(record)
    assert all(found.code != "internal" for found in record.diagnostics)


@pytest.mark.parametrize("timing", ["", "frequency = 10 Hz"])
def test_a_psd_needs_a_duration(one, timing):
    record = one(f"stress = {FLAT}; {timing}", DIRLIK, "", MATERIAL)
    assert record.verdict == "error" and "`duration`" in messages(record) and "itself" not in messages(record)


@pytest.mark.parametrize(
    ("loading", "criterion", "component", "material", "words"),
    [
        (f"stress = {FAR.format(20)}", DIRLIK, "", MATERIAL, "as little as half"),
        (f"stress = {FLAT}", f"{DIRLIK}; service_time = 45 h", "", MATERIAL, "but not by `narrow_band`"),
        (
            f"stress = {FLAT}",
            "spectral_method = steinberg; require life >= 1",
            "",
            MATERIAL.replace("-0.2", "-0.08"),
            "above 3 rms",
        ),
        (BASE, DIRLIK, response((20, 2), (95, 9), (100, 20), (105, 9), (500, 1)), MATERIAL, "half-power width"),
        (f"stress = {FLAT} + 790 MPa", f"{DIRLIK}; mean_stress = none", "", MATERIAL, "would reach `ultimate`"),
    ],
)
def test_warned_of(one, loading, criterion, component, material, words):
    record = one(f"{loading}; duration = 1 h", criterion, component, material)
    assert record.verdict == "pass" and words in messages(record)


def test_a_plain_check_has_no_warning_and_all_its_exhibits(one):
    record = one(f"{BASE}; duration = 1 h", DIRLIK, MODE, MATERIAL, detail="all")
    assert record.diagnostics == ()
    titles = {exhibit.title for exhibit in record.checks[0].exhibits}
    assert titles >= {"Profile at the base", "Response: nominal stress", "Spectral moments by band", "S-N curve"}


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("Frequency [Hz],PSD [MPa^2/Hz]\n10,2\n210,2\n", ""),
        ("f (kHz);G (MPa²/Hz)\n0,01;2,0\n0,21;2,0\n", ""),
        ("PSD [(N/mm^2)^2/Hz],Frequency [Hz]\n2,10\n2,210\n", ""),
        ("10 2\n210 2\n", ", unit = MPa^2/Hz, frequency_unit = Hz"),
        ("Hz,A [MPa^2/Hz],B [Pa^2/Hz]\n10,7,2e12\n210,7,2e12\n", ', column = "B"'),
        ("Frequency_Hz,psd_MPa^2/Hz\n10,2\n210,2\n", ""),
        ("Frequency in kHz,PSD in MPa²/Hz\n0.01,2\n0.21,2\n", ""),
        ("f / kHz,PSD (N/mm^2)^2/Hz\n0.01,2\n0.21,2\n", ""),
        ("Frequency/Hz,PSD / MPa^2 / Hz,Run\n10,2,a\n210,2,a\n", ""),
        ("f [Hz],F [MPa^2/Hz]\n10,2\n210,2\n", ""),
        ("Frequency [Hz],Stress squared per Hz\n10,2\n210,2\n", ", unit = MPa^2/Hz"),
        ("Frequency [Hz],PSD N^2/mm^4/Hz\n10,2\n210,2\n", ", unit = MPa^2/Hz"),
        ("Filtered at 24 dB/oct\nFrequency [Hz],PSD [MPa^2/Hz]\n10,2\n210,2\n", ""),
    ],
)
def test_files(one, text, arguments):
    loading = f'stress = psd("g.csv", between = linear{arguments}); duration = 1 h'
    record = one(loading, DIRLIK, "", MATERIAL, files={"g.csv": text})
    assert record.checks[0].value("life_time") == approx(170317, rel=1e-5), record.diagnostics
    assert [file.path for file in record.files if file.role == "data"] == ["g.csv"]


@pytest.mark.parametrize("unit", ["g^2/Hz", "G^2/Hz", "g²/Hz", "g2/Hz"])
def test_a_profile_in_a_file(one, unit):
    files = {"g.csv": f"Frequency (Hz),ASD ({unit})\n20,0.04\n500,0.04\n"}
    record = one('acceleration = psd("g.csv", between = log); duration = 1 h', DIRLIK, MODE, MATERIAL, files=files)
    assert record.checks[0].value("acceleration_rms") == approx(9.80665 * (0.04 * 480) ** 0.5), record.diagnostics


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("Frequency [Hz],PSD\n10,2\n210,2\n", "", "gives no unit"),
        ("Frequency,PSD [MPa^2/Hz]\n10,2\n210,2\n", "", "frequency_unit"),
        ("Frequency [rad/s],PSD [MPa^2/Hz]\n10,2\n210,2\n", "", "rad/s"),
        ("Frequency [Hz],PSD [MPa^2]\n10,2\n210,2\n", "", "squared per Hz"),
        ("Frequency [Hz],PSD [N^2/Hz]\n10,2\n210,2\n", "", "density of a stress"),
        ("Frequency [Hz],PSD [Pa^2/Hz]\n10,2\n210,2\n", ", unit = MPa^2/Hz", "contradicts"),
        ("Frequency [Hz],A [MPa^2/Hz],B [MPa^2/Hz]\n10,2,3\n210,2,3\n", "", "`column`"),
        ("Time [s],PSD [MPa^2/Hz]\n10,2\n210,2\n", "", "holds the frequencies"),
        ("Frequency [Hz],PSD [MPa^2/Hz]\n210,2\n10,2\n", "", "does not rise"),
        ("f [Hz],PSD dB re 1 MPa^2/Hz\n10,2\n210,2\n", "", "says `dB`"),
        ("f [Hz],PSD 10^3 MPa^2/Hz\n10,2\n210,2\n", "", "says `10^3`"),
        ("f [Hz],PSD x 10 [MPa^2/Hz]\n10,2\n210,2\n", "", "says `x 10`"),
        (",x 10\nf [Hz],PSD [MPa^2/Hz]\n10,2\n210,2\n", "", "says `x 10`"),
        ("f_kHz,PSD [MPa^2/Hz]\n10,2\n210,2\n", ", frequency_unit = Hz", "contradicts"),
        ("f [Hz],PSD ksi^2/Hz\n10,2\n210,2\n", ", unit = MPa^2/Hz", "contradicts"),
        ("f [Hz],PSD [MPa^2/Hz]\n20 to 80,+3 dB/oct\n80,2\n210,2\n", "", "slope in dB"),
        ("f,PSD\nHz,MPa^2/Hz\n20-80,+3 dB/octave\n80,2\n210,2\n", "", "slope in dB"),
        ("f [Hz],PSD [MPa^2/Hz]\n5-20,6dB/oct\n20-80,3dB/oct\n80,2\n210,2\n", "", "slope in dB"),
        ("20-80,+3 dB/oct\n80,2\n210,2\n", ", unit = MPa^2/Hz, frequency_unit = Hz", "slope in dB"),
    ],
)
def test_files_that_are_refused(one, text, arguments, words):
    loading = f'stress = psd("g.csv", between = linear{arguments}); duration = 1 h'
    record = one(loading, DIRLIK, "", MATERIAL, files={"g.csv": text})
    assert record.verdict == "error" and words in messages(record)


@pytest.mark.parametrize(
    ("heading", "per_g"),
    [
        ("Stress per g [MPa]", 2),
        ("Stress at 1.0 g [MPa]", 2),
        ("Stress per m/s^2 [MPa/(m/s^2)]", 2 * 9.80665),
        ("Stress per m/s^2 [MPa]", None),
        ("S [MPa] per mm/s²", None),
        ("Stress at 0.1 g [MPa]", None),
    ],
)
def test_the_acceleration_in_the_heading_of_a_response(one, heading, per_g):
    files = {"h.csv": f"f [Hz],{heading}\n20,2\n500,2\n"}
    component = 'frequency_response = response("h.csv", between = linear)'
    record = one(f"{BASE}; duration = 1 h", f"{DIRLIK}; show stress_rms", component, MATERIAL, files=files)
    if per_g is None:
        assert record.verdict == "error" and "the stress for 1 g" in messages(record)
    else:
        assert record.checks[0].value("stress_rms") == approx(per_g * 1e6 * (0.04 * 480) ** 0.5)


def test_a_file_among_blocks_has_the_dimension_of_the_others(one):
    files = {"g.csv": "Frequency [Hz],PSD [MPa^2/Hz]\n10,2\n210,2\n"}
    load = f'blocks(psd("g.csv", between = linear, duration = 1 h), {TIMED.replace("MPa", "kN")})'
    for channel in ("stress", "force"):
        record = one(f"{channel} = {load}", DIRLIK, "section = round; diameter = 30 mm", MATERIAL, files=files)
        assert record.verdict == "error"


@pytest.mark.parametrize("worse", ["quality_factor = 11", "stress_per_g = 2.2 MPa"])
def test_a_livelier_mode_shortens_the_life(one, worse):
    name = worse.split()[0]
    others = "; ".join(field for field in MODE.split("; ") if not field.startswith(name))
    before, after = (one(f"{BASE}; duration = 1 h", DIRLIK, part, MATERIAL) for part in (MODE, f"{others}; {worse}"))
    assert after.checks[0].value("life") < 0.9 * before.checks[0].value("life")
