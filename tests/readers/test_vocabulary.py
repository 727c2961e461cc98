import pytest

from checker.readers.columns import named_column
from checker.readers.unit_words import header_unit
from checker.readers.vocabulary import cycles_per_unit, measure_in

MEASURES = {
    "range": "∆σ|Δσ|△S|Sr|S_r|σr|2Sa|2·σa|2 x amplitude|Double amplitude|Amplitude (peak-to-peak)|Stress pk-pk|Spp"
    "|Spannungsschwingbreite|Doppelamplitude|Étendue de contrainte|Rango de tensión|Spänningsvidd|Размах напряжений"
    "|应力范围|応力範囲|Smax-Smin|Max stress range|StressRange|Constant amplitude stress range|Range (2 x amplitude)"
    "|Range (2Sa)|DeltaS|Srange|2σ_a|Amplitude x2|Sa*2|Spannungsdoppelamplitude|Amplitud doble|Ampiezza doppia"
    "|Amplitude de contrainte crête à crête|全振幅|Stress swing",
    "amplitude": "Sa|σ_a|Δσ/2|Δεp/2|Half range|Semi-range|(Smax-Smin)/2|Spannungsamplitude|Spannungsausschlag|应力幅"
    "|Alternating stress|Stress Sa|Amplitude (range/2)|Peak amplitude|Specimen 2 amplitude|Half peak-to-peak"
    "|Amplitude 2|Peak-to-peak/2",
    "ratio": "R|R-value|R ratio|R_ratio|R-Wert|Spannungsverhältnis|Smin/Smax|Load ratio|应力比",
    "mean": "Sm|Mittelspannung|Contrainte moyenne|Mid-range stress",
    "max": "Smax|σ max|Oberspannung|Peak stress",
    "min": "S_min|Unterspannung",
    None: "Stress|Specimen|Sample|Arrangement|Orange",
}


@pytest.mark.parametrize(("heading", "measure"), [(h, m) for m, text in MEASURES.items() for h in text.split("|")])
def test_the_measure_in_a_heading(heading, measure):
    assert measure_in(heading) == measure


CYCLES = {
    1: "Cycles to 50% load drop|Cycles at 10 Hz|Cycles per 100 000 km|Cycles in block|Min life",
    1e3: "Cycles ('000)|Cycles (000s)|Ciclos (miles)",
    1e6: "Cycles (1 000 000)|Cycles (x1,000,000)|Cycles ('000,000)",
    None: "Life [min]|Life (blocks)|Life in km|Cycles E6|Cycles x105|Cycles (hundreds)|Cycles (sum 100%)",
}


@pytest.mark.parametrize(("heading", "size"), [(h, size) for size, text in CYCLES.items() for h in text.split("|")])
def test_the_cycles_that_a_one_stands_for(heading, size):
    assert cycles_per_unit(named_column(1, heading)) == size


POUND, INCH = 0.45359237 * 9.80665, 0.0254
SIZES = {
    1: "Newtons|newton|Newton metres|newton-meters|Newtonmeter|Pascals",
    1e3: "kilonewtons|kiloNewton|k N|кН",
    1e6: "megapascals|МПа|Newtons per square millimetre",
    POUND: "lb|lbs|LBS|lbs.|pounds|pound-force|lb_f",
    1e3 * POUND: "klbs|klbf",
    POUND * INCH: "in-lb|in-lbs|lb-in|inlb|inch-pounds|in.-lb|lbs*in|in lb",
    POUND * INCH * 12: "ft-lb|ft-lbs|foot-pounds|lbft",
    POUND / INCH**2: "lb/in2|lbs/sq in",
    9.80665e6: "kg/mm2|kp/mm²",
}


@pytest.mark.parametrize(("text", "size"), [(t, size) for size, texts in SIZES.items() for t in texts.split("|")])
def test_units_in_words(text, size):
    assert header_unit(text).factor == pytest.approx(size)


@pytest.mark.parametrize("text", ["tons", "kg", "millinewtons", "lbm"])
def test_doubtful_units_stay_refused(text):
    with pytest.raises(ValueError, match="unit"):
        header_unit(text)
