"""What a header's words mean, in English, Portuguese and Spanish. Words come without accents."""

import re
from functools import lru_cache

_FLOW = r"flows?|flowrate|discharge|vazao|vazoes|descarga|caudal|caudales|gasto"
_LOSS = r"loss|losses|headloss|perdas?|perdidas?|drop|queda|caida|diferen[cs]\w+|diff\w*"
_LOSS_SYMBOL = r"h ?f|h ?l|(delta|d) ?[hp]"
_PRESSURE = r"pressure|head|pressao|pressoes|presion|carga"
_TIME = (
    r"times?|tempos?|tiempos?|duration|duracao|duracion|elapsed|stopwatch|cronometro"
    r"|to fill|encher|enchimento|llenar|llenado"
)
EMITTER = r"emitters?|drippers?|gotejador(?:es)?|emis+or(?:es)?|goteros?"
_ANY_LOSS = rf"(?=.*\b({_LOSS}|{_LOSS_SYMBOL}|manomet\w+)\b)"
_PER_LENGTH = r"unit|unitaria|(per|por) (\d+ ?)?(m|ft|met(er|re|ro)s?)"
# What may follow a symbol, as in "Q1" or "H med".
_TAIL = r"( ?\d+| (m|med|medi[ao]|mean|avg|obs|exp|in|ent|entrada|inlet|total))*"


def _word(words: str) -> str:
    return rf".*\b({words})\b.*"


# The first line whose words and dimension both fit gives a header its meaning.
_MEANINGS = [
    ("gradient_of_loss", "gradient", "loss by length"),
    ("loss_emitter", "head", rf"{_ANY_LOSS}.*\b(per|por|each|cada) ({EMITTER})\b.*|h ?f ?[eg]"),
    ("loss_part", "head", _ANY_LOSS + _word(r"local\w*|minor|due|devid[ao]|debid[ao]")),
    ("gradient", "head", _ANY_LOSS + _word(_PER_LENGTH)),  # refused later, for its unit
    ("loss_without", "head", rf"{_ANY_LOSS}{_word('without|sem|sin|s|no emitters')}|h ?f ?t"),
    ("loss_without", "head", rf"(without|sem|sin) ({EMITTER})"),
    ("loss_with", "head", rf"{_ANY_LOSS}{_word('with|com|con|c|total|and|e|y')}|h ?f ?te"),
    ("loss_with", "head", rf"(with|com|con) ({EMITTER})"),
    ("loss_part", "head", _ANY_LOSS + _word(EMITTER)),
    ("gradient", "gradient", _word(r"gradiente?|j") + rf"|j{_TAIL}"),
    ("gradient", "gradient", _ANY_LOSS + _word(_PER_LENGTH)),
    ("pipe_loss", "head", _ANY_LOSS + _word(r"pipe|tube|tubo|tuberia|tubulacao|mangueira")),
    ("loss", "head", _word(f"{_LOSS}|{_LOSS_SYMBOL}") + rf"|({_LOSS_SYMBOL}){_TAIL}"),
    ("gradient", "gradient", _word(f"{_LOSS}|{_LOSS_SYMBOL}")),
    ("outlet", "head", rf"(?=.*\b({_PRESSURE}|h|p)\b)" + _word("outlet|out|saida|salida|final")),
    ("pressure", "head", _word(_PRESSURE) + rf"|(h|p|ho|he|pe|hin|pin|pres|press){_TAIL}"),
    ("manometer", "head", _word("manomet(er|ro)|mercury|mercurio|deflexao|deflection")),
    ("manometer", "head", "alt|altura|leitura|lectura|reading"),
    ("flow", "flow", _word(f"{_FLOW}|q") + rf"|q[eg]?{_TAIL}"),
    ("flow", "flow per metre", _word(f"{_FLOW}|q|ql")),
    ("temperature", "temperature", _word("temp|temperature|temperatura") + "|t( agua| water)?"),
    ("volume", "volume", _word("vol|volumes?|volumen|mass|massa|masa|peso") + rf"|v{_TAIL}"),
    ("time", "time", _word(_TIME) + r"|(delta ?)?t ?\d*"),
    ("diameter", "head", _word("diam|diameter|diametro|bore")),
    ("elevation", "head", _word("elevation|elevacao|elevacion|cota") + r"|z ?\d"),
    ("length", "head", _word("length|comprimento|longitud")),
    ("depth", "head", _word("depth|lamina|precipitation|precipitacao|precipitacion")),
]
_SYMBOLS = {"l": "length"} | dict.fromkeys(["d", "di", "ø", "φ"], "diameter")
_COMPILED = [(meaning, dimension, re.compile(words)) for meaning, dimension, words in _MEANINGS]

MERCURY = re.compile(r"\b(mercury|mercurio|azogue|hg)\b|\b[cm]?mhg\b")
WATER = re.compile(r"\b(water|agua)\b")
OTHER_LIQUID = re.compile(
    r"\b(oil|oleo|aceite|paraf+ina?|(k|qu)erosen[eo]?|alco+l|alcohol|eth?anol|ccl4|meriam|gl[iy]cerin\w*"
    r"|\w*(chlor|clor|brom)o?(ide|eto|uro|form)\w*|sg|(specific|relative) (gravity|density)"
    r"|densidade? relativa|(fluido|liquido) manometrico(?! agua)"
    r"|manomet\w+ (fluid|liquid)(?! water))\b"
)
KIND = (
    "models?|modelos?|type|tipo|brand|marca|maker|manufacturer|fabricante|produ(ct|to|cto)"
    "|treatment|tratam(i?)ento|material"
)
CALCULATED = re.compile(
    r"\b(calc|calcula(ted|d[ao]s?)|computed|theor\w*|teo|teor\w*|estima(ted|d[ao]s?)|predicted"
    r"|previst[ao]|predich[ao]|expected|esperad[ao]|modell?ed|fitted|ajustad[ao])\b"
)
FORMULA = re.compile(
    r"\b(blasius|darcy|hazen|colebrook|swamee|flamant|formula|eq|equa\w+|ecua\w+)\b"
)
NOMINAL = re.compile(r"\b(nominal|rated|catalog\w*|manufacturer|fabricante|target)\b")
MEASURED = re.compile(r"\b(measured|observed|medid[ao]s?|observad[ao]s?|experimental)\b")
CLOGGED = re.compile(
    r"(?!.*\b(part\w+|parcial\w*|semi|half|meio|medio|almost|quase|casi|not|nao)\b)"
    r"(?!.*\bno (est|tap|obs))"
    r".*\b(clogged|blocked|plugged|entupid[ao]|obstruid[ao]|tapad[ao]|taponad[ao]|obturad[ao])\b.*"
    rf"|dry|sec[ao]|(no|sem|sin) ({_FLOW}|fluxo|flujo|water|agua)"
)
_STATISTIC = re.compile(
    _word(
        r"sd|std|stdev|dev|deviation|desvio|desv|desviacion|cv|error|erro|uncertainty|incerteza"
        r"|incertidumbre|variation|variacao|variacion|variance|log|log10|ln"
    )
)
_SUMMARY = re.compile(
    r"(mean|average|avg|medi[ao]s?|promedio|median[a]?|total|totais|sum|soma|suma|sd|std|dp|cv|cvf"
    r"|cuc|cud|cue|desvio|desv|desviacion|standard deviation|(min|max)(im[ao]|imum)?)"
    r"( (geral|general|padrao|pad|estandar|dev|total|l h))*"
)
_LEVEL = "baix[ao]|baj[ao]|alt[ao]"
_MIDDLE = re.compile(
    rf"({_LEVEL}|inicio|inicial),medi[ao],.*|.*,medi[ao],({_LEVEL}|fin|fim|final|ultim[oa])"
)
LABEL_WORDS = (
    rf"{EMITTER}|lateral|laterais|laterales|lat|linhas?|lineas?|lines?|row|ponto|punto|point|id|n"
    r"|no|nr|num|numero|number|index|item|rep|repeticao|repeticion|replicate|amostra|muestra|sample"
    r"|ensaio|ensayo|test|run|bloco|bloque|block|setor|sector|planta|plant|posicao|posicion"
    r"|position|distancia|distance|data|date|fecha|hora|dia|day|ano|year|de|do|da|del|of|na|coleta"
)
_LABEL = re.compile(rf"({LABEL_WORDS})( ({LABEL_WORDS}))*")
_POSITION = re.compile(
    r"\d+(?:st|nd|rd|th|[oa])?\b|\d+|\b(i{1,3}|iv|vi{1,3}|ix"
    r"|inicio|inicial|start|first|meio|middle|fim|fin|final|end|last|ultim[oa]|primeir[oa])\b"
)


@lru_cache(maxsize=4096)
def meaning_of(name: str, dimensions: frozenset[str] = frozenset()) -> str | None:
    """The quantity that a header names. Its unit, if it has one, must be of that quantity.

    >>> meaning_of("perda de carga"), meaning_of("perda de carga", frozenset({"gradient"}))
    ('loss', 'gradient')
    """
    if _STATISTIC.fullmatch(name):
        return None
    for meaning, dimension, words in _COMPILED:
        if (not dimensions or dimension in dimensions) and words.fullmatch(name):
            return meaning
    # Without a unit, D and L are likelier a grid's letters.
    return _SYMBOLS.get(name) if "head" in dimensions else None


def is_summary(name: str) -> bool:
    """Does this label a mean, a total or the like, rather than a reading?"""
    return bool(_SUMMARY.fullmatch(name))


def is_middle(before: str, name: str, after: str) -> bool:
    """After "inicio" or before "alta", "media" is a place or a level, and no mean."""
    return bool(_MIDDLE.fullmatch(f"{before},{name},{after}"))


def is_label(name: str) -> bool:
    """Does this head a column that says which reading it is, such as "Nº do emissor"?"""
    return bool(_LABEL.fullmatch(name))


def is_statistic(name: str) -> bool:
    """A column of means or deviations beside the readings. "Vazão média" may be the readings."""
    return is_summary(name) or bool(_STATISTIC.fullmatch(name))


def without_position(name: str) -> str:
    """What "q 1", "q 2" and "q final" have in common."""
    return " ".join(_POSITION.sub(" ", name).split())
