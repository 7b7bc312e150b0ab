"""The commands, characters and words that the reader knows."""

import re


def _each(names: str, value: tuple[str, str]) -> dict[str, tuple[str, str]]:
    return dict.fromkeys(names.split(), value)


_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))

COMBINING = {"\u0304": "bar", "\u0308": "ddot", "\u030a": "mathring", "\u0302": "hat"}

UNICODE = {character: f"\\{name}" for name, character in GREEK.items()} | {
    **dict.fromkeys("−–—‐", "-"),
    **dict.fromkeys("·⋅×∙•", r"\cdot"),
    **dict.fromkeys("∣│┐⌝˥", "|"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("…⋯", r"\dots"),
    **dict.fromkeys("≈≃≅", r"\approx"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("✓✔∎□", r"\relax"),
    **dict.fromkeys("≤⩽", r"\le"),
    **dict.fromkeys("≥⩾", r"\ge"),
    **dict.fromkeys("∅Ø", r"\emptyset"),
    "∗": "*",
    "∆": r"\Delta",
    "≠": r"\ne",
    "≡": r"\equiv",
    "≔": ":=",
    "∞": r"\infty",
    "√": r"\sqrt",
    "∑": r"\sum",
    "∏": r"\prod",
    "∫": r"\int",
    "∂": r"\partial",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "→": r"\to",
    "↦": r"\mapsto",
    "∈": r"\in",
    "∀": r"\forall",
    "∧": r"\wedge",
    "∨": r"\vee",
    "¬": r"\lnot",
    "°": r"^\circ",
    "‰": "o/oo",
    "½": r"\frac12",
    "¼": r"\frac14",
    "ℤ": r"\mathbb{Z}",
    "ℕ": r"\mathbb{N}",
}

CHARACTERS = {
    **{sign: ("SIGN", sign) for sign in "+-"},
    **{sign: ("OPERATION", sign) for sign in "*/"},
    **{mark: ("MARK", mark) for mark in ("!", "%", "'", "o/oo")},
    **{bracket: ("OPEN", bracket) for bracket in "(["},
    **{bracket: ("CLOSE", bracket) for bracket in ")]"},
    **{sign: ("SEPARATOR", sign) for sign in (*",;:|@=<>", "<=", ">=", "!=", ":=")},
    "==": ("SEPARATOR", "="),
    "=:": ("SEPARATOR", "="),
    "~=": ("SEPARATOR", "≈"),
    "->": ("SEPARATOR", "to"),
    ".": ("STOP", "."),
    "&": ("COLUMN", "&"),
}

RELATIONS = ("=", ":=", "≈", "<", "<=", ">", ">=", "!=")

FUNCTIONS = {
    **{name: name for name in ("ln", "exp", "min", "max", "floor", "binomial", "factorial")},
    **{name: name for name in ("sqrt", "abs", "Var", "Cov", "Pr", "not")},
    **{name.lower(): name for name in ("Var", "Cov")},
    **{name.capitalize(): name for name in ("ln", "min", "max")},
    **dict.fromkeys(("ceil", "ceiling"), "ceiling"),
    **dict.fromkeys(("Prob", "prob"), "Pr"),
    **dict.fromkeys(("EPV", "APV"), "E"),
    **dict.fromkeys(("SD", "sd", "Std", "std"), "SD"),
    "log": "ln",
    "binom": "binomial",
}

# Typed without a backslash.
WORDS = {
    **{name: ("LETTER", name) for name in GREEK},
    **{word: ("FUNCTION", name) for word, name in FUNCTIONS.items()},
    **{name: ("OPERATOR", name) for name in ("sum", "prod", "int", "lim")},
    **_each("oo inf infty infinity", ("CONSTANT", "oo")),
    **_each("and", ("SEPARATOR", "and")),
    **_each("or", ("SEPARATOR", "or")),
    **_each("in", ("SEPARATOR", "in")),
    **_each("for if when where otherwise", ("PROSE", "")),
}

BENEFIT_LETTERS = ("I", "D", "V", "v", "B")

DECREMENT_LETTERS = (*"pqldmL", "mu")

SEMICOLON_WORDS = ("avg", "Avg", "aI", "al", "aD", "AI", "Al", "AD", "av", "Av", "af", "sf", "ib")

_LATEX_FUNCTIONS = ("ln", "log", "exp", "min", "max", "var", "cov", "floor", "ceil", "abs")
SYMBOLS = {
    **{name: ("LETTER", name) for name in (*GREEK, "partial")},
    **{f"var{name}": ("LETTER", name) for name in ("epsilon", "theta", "phi", "rho", "pi")},
    **{word: ("FUNCTION", name) for word, name in FUNCTIONS.items() if word[0].isupper()},
    **{word: ("FUNCTION", FUNCTIONS[word]) for word in _LATEX_FUNCTIONS},
    **{name: ("OPERATOR", name) for name in ("sum", "prod", "int", "lim")},
    **_each("emptyset varnothing", ("LETTER", "phi")),
    **_each("infty", ("CONSTANT", "oo")),
    **_each("dots ldots cdots dotsb dotsc hdots", ("CONSTANT", "dots")),
    **_each("cdot times ast star bullet centerdot cdotp", ("OPERATION", "*")),
    **_each("div", ("OPERATION", "/")),
    **_each("%", ("MARK", "%")),
    **_each("permil textperthousand", ("MARK", "o/oo")),
    **_each("prime", ("MARK", "'")),
    **_each("lnot neg", ("FUNCTION", "not")),
    **_each("{ lbrace", ("OPEN", "{")),
    **_each("} rbrace", ("CLOSE", "}")),
    **_each("lbrack", ("OPEN", "[")),
    **_each("rbrack", ("CLOSE", "]")),
    **_each("lfloor", ("OPEN", "floor")),
    **_each("rfloor", ("CLOSE", "floor")),
    **_each("lceil", ("OPEN", "ceiling")),
    **_each("rceil", ("CLOSE", "ceiling")),
    **_each("mid vert lvert rvert urcorner textbar", ("SEPARATOR", "|")),
    **_each("colon", ("SEPARATOR", ":")),
    **_each("equiv", ("SEPARATOR", "=")),
    **_each("coloneqq coloneq triangleq", ("SEPARATOR", ":=")),
    **_each("approx simeq cong approxeq thickapprox doteq fallingdotseq", ("SEPARATOR", "≈")),
    **_each("le leq leqslant leqq", ("SEPARATOR", "<=")),
    **_each("ge geq geqslant geqq", ("SEPARATOR", ">=")),
    **_each("lt", ("SEPARATOR", "<")),
    **_each("gt", ("SEPARATOR", ">")),
    **_each("ne neq", ("SEPARATOR", "!=")),
    **_each("to rightarrow longrightarrow downarrow searrow", ("SEPARATOR", "to")),
    **_each("land cap", ("SEPARATOR", "and")),
    **_each("lor cup", ("SEPARATOR", "or")),
    **{name: ("SEPARATOR", name) for name in ("in", "mapsto", "wedge", "vee")},
    **_each("forall", ("PROSE", "for")),
    **_each("\\ cr", ("ROW", "")),
}

# Commands that the grammar sees, with one argument or two.
STRUCTURES = {
    **_each("bar overline widebar overbar", ("UNARY", "bar")),
    **_each('ddot "', ("UNARY", "ddot")),
    **_each("mathring ring breve", ("UNARY", "mathring")),
    **_each("hat widehat", ("UNARY", "hat")),
    **_each("tilde widetilde", ("UNARY", "tilde")),
    **_each("vec overrightarrow", ("UNARY", "vec")),
    **{name: ("UNARY", name) for name in ("dot", "underline", "angl", "mathcal", "mathscr")},
    **_each("frac dfrac tfrac cfrac nicefrac sfrac", ("BINARY", "frac")),
    **_each("binom dbinom tbinom", ("BINARY", "binom")),
    **_each("root", ("BINARY", "root")),
}

# In units of a thin space.
SPACES = {
    **dict.fromkeys((",", "thinspace", ":", ">", "medspace"), 1),
    **dict.fromkeys((" ", "\n", "\t", ";", "space", "thickspace", "enspace", "nbsp"), 2),
    "quad": 12,
    "qquad": 24,
}
WIDE = SPACES["quad"]

_NOISE = (
    "! / $ displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag "
    "bf rm it sf cal boldmath relax strut mathstrut allowbreak negthinspace negmedspace hfill "
    "negthickspace tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge "
    "qed qedhere blacksquare square checkmark euro pounds footnotemark protect newline"
)
NOISE = frozenset(_NOISE.split())

DELIMITER_SIZES = frozenset(
    ("left", "right", "middle"),
).union(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m"))

TEXT_COMMANDS = frozenset(
    ("text", "textrm", "textit", "textbf", "textsf", "textup", "textnormal", "mbox", "hbox")
)
NAME_COMMANDS = frozenset(("mathrm", "operatorname", "mathsf", "mathit", "mathtt"))

# English, Spanish, French, Portuguese, German and Italian.
CONDITION_WORDS = re.compile(
    r"(for|if|when|where|with|si|se|para|pour|con|com|avec|cuando|quando|lorsque|donde|onde|où"
    r"|für|falls|wenn|mit|wobei|per|dove)( (all|any|each|every|todo|tout|alle|ogni))?"
)
OTHERWISE = re.compile(
    r"otherwise|else|elsewhere|o\.?w|sinon|ailleurs|autrement|sonst|altrimenti"
    r"|(en )?(otro caso|el resto)|(en |no )?caso contr[aá]rio"
)
CONNECTIVES = {"and": "and", "y": "and", "et": "and", "or": "or", "o": "or", "ou": "or"}
