"""The words that a unit may be made of, each with pint's name for it.

pint knows thousands of words, and puts any prefix on any of them: "gr" is a grain to it, "Grad" a gigaradian and
"kmph" a thousand miles an hour. So it is never shown what a user typed, only the names given here.
"""

_PREFIXES = {
    "n": "nano",
    "u": "micro",
    "m": "milli",
    "c": "centi",
    "d": "deci",
    "da": "deca",
    "h": "hecto",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
}

# A symbol's name, and the prefixes that engineers put on it. Letter case matters: mN is not MN.
_SYMBOLS = {
    "m": ("meter", "n u m c d k"),
    "g": ("gram", "u m da k M"),
    "s": ("second", "n u m"),
    "K": ("kelvin", "m"),
    "N": ("newton", "u m c da k M G"),
    "Pa": ("pascal", "da h k M G"),
    "bar": ("bar", "m k"),
    "psi": ("psi", "k M"),
    "L": ("liter", "u m c d h k"),
    "l": ("liter", "u m c d h k"),
    "Hz": ("hertz", "m k M"),
    "rad": ("radian", "u m"),
    "J": ("joule", "m k M"),
    "W": ("watt", "m k M"),
    "Wh": ("watt_hour", "k M"),
    "cal": ("calorie", "k"),
}

# More spellings whose letter case matters.
_EXACT = {
    "meter": "M",
    "millimeter": "MM",
    "newton": "n",
    "megapascal": "Mpa MPA mpa",
    "metric_ton": "t",
    "hour": "h",
    "day": "d",
    "year": "a",
    "degree": "°",
    "millidegree": "mdeg",
    "percent": "%",
    "permille": "‰",
    "knot": "kt kts",
    "centipoise": "cP",
    "megapsi": "Msi",
    "technical_atmosphere": "at",
    "metric_horsepower": "PS",
    "degree_Rankine": "°R",
    "delta_degree_Celsius": "Δ°C",
    "delta_degree_Fahrenheit": "Δ°F",
    "degree_Celsius": "°C C oC",
    "degree_Fahrenheit": "°F F oF",
}

# Short forms that mean one thing in any letter case.
_ANY_CASE = {
    "centimeter": "cm",
    "kilometer": "km",
    "inch": "in ins inches",
    "microinch": "uin microinches",
    "thou": "mil mils",
    "foot": "ft feet",
    "yard": "yd yds",
    "mile": "mi",
    "square_inch": "sq_in",
    "square_foot": "sq_ft",
    "cubic_inch": "cu_in",
    "cubic_foot": "cu_ft",
    "cubic_centimeter": "cc ccs ccm",
    "liter": "ltr",
    "kilogram": "kg kgs",
    "pound": "lb lbs lbm",
    "ounce": "oz",
    "second": "sec secs",
    "millisecond": "msec",
    "microsecond": "usec",
    "nanosecond": "nsec",
    "minute": "min mins",
    "hour": "hr hrs",
    "year": "yr yrs",
    "degree": "deg degs",
    "radian": "rad rads",
    "arcminute": "arcmin arcmins",
    "arcsecond": "arcsec arcsecs",
    "turn": "rev revs",
    "hertz": "hz cps",
    "kilohertz": "khz",
    "revolutions_per_minute": "rpm rpms cpm",
    "kilorevolutions_per_minute": "krpm",
    "revolutions_per_second": "rps",
    "meter_per_second": "mps",
    "kilometer_per_hour": "kph kmph kmh",
    "mile_per_hour": "mph",
    "foot_per_second": "fps",
    "standard_gravity": "gn g_n gravity",
    "kilonewton": "kn",
    "force_kilogram": "kgf kp kilopond kilogram_force",
    "force_gram": "gf gram_force",
    "force_metric_ton": "tf",
    "force_pound": "lbf pound_force",
    "force_ounce": "ozf ounce_force",
    "kip": "klbf",
    "dyne": "dyn",
    "foot_pound": "ft_lb",
    "bar": "bar",
    "kilopascal": "kpa",
    "gigapascal": "gpa",
    "atmosphere": "atm",
    "millimeter_Hg": "mmhg",
    "centimeter_Hg": "cmhg",
    "inch_Hg": "inhg",
    "kilowatt": "kw",
    "horsepower": "hp",
    "british_thermal_unit": "btu btus",
    "degree_Celsius": "celsius centigrade",
    "degree_Fahrenheit": "fahrenheit",
    "degree_Rankine": "rankine",
}

# Names that are read as they stand, in any letter case and in the plural. The metric ones take any prefix in full.
_METRIC_NAMES = "meter metre gram second kelvin newton pascal bar liter litre hertz radian joule watt calorie"
_OTHER_NAMES = """
    micron angstrom inch microinch thou foot yard mile square_inch square_foot cubic_inch cubic_foot cubic_centimeter
    US_liquid_gallon imperial_gallon tonne metric_ton short_ton long_ton pound ounce slug slinch
    minute hour day week month year degree arcminute arcsecond gon turn revolution cycle
    revolutions_per_minute revolutions_per_second meter_per_second kilometer_per_hour mile_per_hour knot
    standard_gravity force_kilogram force_pound kip dyne poundal foot_pound psi ksi atmosphere torr horsepower
    erg watt_hour percent permille ppm strain microstrain poise centipoise reyn microreyn
"""

# Products that are written as one word. A power belongs to the last part: kgcm2 is kg·cm².
_FORCES = ("N", "mN", "cN", "daN", "kN", "MN", "kp", "kgf")
_LEVERS = ("m", "cm", "mm")
_PRODUCTS = {
    **{first + lever: f"{first} {lever}" for first in (*_FORCES, "kg") for lever in _LEVERS},
    **{f"{force}{lever}s": f"{force} {lever} s" for force in ("N", "kN") for lever in ("", *_LEVERS)},
    "NM": "N m",
    "Pas": "Pa s",
    "gcm": "g cm",
    "gmm": "g mm",
    "kgK": "kg K",
}
_PRODUCTS_IN_ANY_CASE = {"knm": "kN m", "kgm": "kg m", "kgcm": "kg cm"}

# Words with two meanings, or that are a slip of the shift key, and what to write instead.
_UNSAFE = {
    "Mm": "that is a megametre; write mm",
    "mPa": "that is a millipascal; write MPa",
    "ML": "that is a megalitre; write mL",
    "Ml": "that is a megalitre; write mL",
}
_UNSAFE_IN_ANY_CASE = {
    **dict.fromkeys(("ton", "tons", "ton_force"), "write t for a tonne of mass or tf for its weight"),
    **dict.fromkeys(("gal", "gals", "gallon", "gallons", "gpm"), "US and imperial gallons differ; write litres"),
    **dict.fromkeys(("gr", "grs"), "it may mean grams or grains; write g"),
    **dict.fromkeys(("grad", "grads", "grade"), "it may mean degrees, or gon with 400 to a turn; write deg or gon"),
    "cst": "that is a kinematic viscosity; multiply it by the density, and write mPa·s",
    "mt": "it may mean metres or tonnes; write m or t",
}

# Their zero is not the zero of temperature, so they have no size to multiply by. Each with the size of its step.
OFFSET_SCALES = {"degree_Celsius": "delta_degree_Celsius", "degree_Fahrenheit": "delta_degree_Fahrenheit"}


def _exact_words() -> dict[str, str]:
    words = {spelling: name for name, spellings in _EXACT.items() for spelling in spellings.split()}
    for symbol, (name, prefixes) in _SYMBOLS.items():
        words[symbol] = name
        words |= {prefix + symbol: _PREFIXES[prefix] + name for prefix in prefixes.split()}
    return words


def _lower_case_words() -> dict[str, str]:
    metric = [prefix + name for prefix in ("", "deka", *_PREFIXES.values()) for name in _METRIC_NAMES.split()]
    words = {name.lower() + ending: name for name in (*metric, *_OTHER_NAMES.split()) for ending in ("", "s")}
    return words | {spelling: name for name, spellings in _ANY_CASE.items() for spelling in spellings.split()}


EXACT_WORDS = _exact_words()
LOWER_CASE_WORDS = _lower_case_words()


def names_of(word: str) -> list[str]:
    """pint's name for a word, or for each part of a product such as Nm.

    Raises:
        ValueError: The word is not on the list.
    """
    advice = _UNSAFE.get(word) or _UNSAFE_IN_ANY_CASE.get(word.lower())
    if advice:
        raise ValueError(f"the unit {word!r} is unsafe: {advice}")
    name = EXACT_WORDS.get(word) or LOWER_CASE_WORDS.get(word.lower())
    if name:
        return [name]
    product = _PRODUCTS.get(word) or _PRODUCTS_IN_ANY_CASE.get(word.lower())
    if product:
        return [name for part in product.split() for name in names_of(part)]
    raise ValueError(f"{word!r} is not a known unit; the manual's page on cases lists them")
