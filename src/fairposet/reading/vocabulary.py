"""The words that the readers know: of headings, blanks, money, totals, places and scales."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

from fairposet.question.matching import fold


def _unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def _words(text: str) -> frozenset[str]:
    return frozenset(f"{text} {_unaccented(text)}".split())


SIGNS = "$€£¥₹₽₩₺₪₫₴₦₱฿"
CODES = "usd|eur|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|krw|rub"
# These match in any letter case. An amount lacks the short words, as `Rm 101` is a room.
CURRENCY = rf"[a-z]{{0,3}}[{SIGNS}]|{CODES}|kr\.?|rs\.?|fr\.?|rp|rm|zł"
_DIGITS = r"\d++(?:[.,]\d++|[ '’\u00a0\u202f]\d{3}(?!\d))*+(?:[.,]-{1,2})?"
_SURE = rf"[a-z]{{0,2}}[{SIGNS}]|{CODES}"
AMOUNT = rf"(?:{_SURE})\s?[-−]?{_DIGITS}|{_DIGITS}\s?(?:{_SURE}|kr\.?|zł|euros?|dollars?)"
TIMESTAMP = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[ Tt]\d\d?:\d\d.{0,20}"

# What cells say.
NO_VALUE = frozenset(
    {"", "$ -", "not appraised", "not valued", "no value", "no estimate", "sentimental value"}
    | _words(
        "- -- – — . ? ?? ??? $- na n/a n.a. <na> nan nat null none unknown tbd tba tbc pending"
    )
    | _words("#n/a #div/0! #value! #ref! #name? #num! #null! unappraised sentimental priceless")
)
NO_CHOICE = NO_VALUE | {"no preference", "nothing", "no more"}
MAYBE_NO_CHOICE = re.compile(
    r"whatever|any(?:thing|one| .*)?|either|undecided|(?:i )?(?:do(?:n.t| not) (?:care|mind|know))"
    r"|no(?: choice| idea| opinion| answer| pref\w*)?|not (?:sure|applicable)|skip(?:ped)?|blank"
    r"|(?:under|over)vote|none(?: .*)?|n/a|nil|-+|-\d+|\?+|egal"
)
DECLINES = re.compile(r"no|pass|unranked|not (?:interested|ranked|wanted)|do(?:n.t| not) want")
CANNOT = re.compile(r"conflict|can(?:not|.t)(?: .*)?|(?:un|not )available|impossible")
LAST = re.compile(r"last(?: choice| pick| place)?")

# Words within a heading.
WORTH = _words(
    "value values appraisal appraisals appraised valuation worth estimate estimated est fmv wert "
    "schätzwert schätzung zeitwert verkehrswert valeur estimation valor tasación valore stima "
    "waarde"
)
MONEY = WORTH | _words(
    "price prices cost preis prix precio preço prezzo prijs betrag montant importe"
)
RANK = _words("rank ranks ranking ranked place placing position tier rang platz rango puesto")
SCORE = _words("score scores points pts rating ratings rate stars votes punkte bid bids utility")
CHOICE = _words(
    "choice choices pick picks preference preferences pref prefs wish wishes priority favorite "
    "favourite wahl wunsch präferenz priorität choix voeu vœu voeux vœux priorité opción opção "
    "preferencia prioridad escolha keuze voorkeur scelta preferenza wybór tercih pilihan выбор"
)
ORDER = (RANK - {"place", "position"}) | CHOICE | _words("order priorities reihenfolge")
THING = _words(
    "item items object objects thing things asset assets article description product title "
    "gegenstand objet objeto artikel producto produit"
)
ITEM = THING | _words(
    "lot room office option options alternative alternatives candidate candidates project "
    "projects course courses module topic paper shift slot task"
)
IDENTIFIER = _words("id no nr number # ref lot code sku serial index room box page isbn")
NAMING = ITEM | IDENTIFIER
# These describe a thing without making it better.
DETAIL = IDENTIFIER | _words(
    "year date purchased width height depth length dimensions stock level reorder sold sales "
    "barcode qty quantity inventory remaining"
)
# These say which thing a row is about, or whose, without being its name.
NO_NAME = _words("id code código codigo kode sku ref barcode supplier vendor brand owner")
DAYS = _words(
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday day week"
)
MEASURE = _words("size weight speed area quality condition noise comfort age distance") | MONEY
NO_MONEY = RANK | SCORE | _words("year date p sentimental emotional personal time hours days age")
DERIVED = _words("total sum average avg mean median combined overall")
# A number about a person, beside those that they give to the items.
ABOUT_A_PERSON = _words(
    "wanted needed slots shifts hours max min maximum minimum capacity quota count many gpa cgpa "
    "age seniority budget credits entitlement load phone"
)

# Whole headings, without accents. Being long, these are compiled only when they are used.
_SOMEONE = (
    r"(?:person|heir|voter|respondent|ranker|judge|agent|member|sibling|employee|stud(?:ent)?|coach"
    r"|captain|participant|attendee|applicant|camper|tutor|teacher|faculty|instructor|reviewer"
    r"|bidder|user|staff|resident|nurse|doctor|worker|volunteer|child|pupil|delegate|intern|ta"
    r"|trainee|guest|etudiant|eleve|schuler|alumno|estudiante|aluno)"
)
PERSON = (
    rf"(?:(?:what is|what's|please enter|enter|type) )?(?:your |recipient ?|{_SOMEONE}(?:'s)? ?)?"
    r"(?:full |first |last |family )?(?:first|last|sur)?name(?: ?\d| and surname| ?\(.*\))?"
    rf"|{_SOMEONE}s?(?: ?/.*)?|team(?: name)?|who(?: are you)?|people|(?:dein |ihr |vor|nach)name"
    r"|(?:votre )?(?:pre)?nom|(?:tu )?nombre"
)
# A table of things has these too.
ANY_NAME = _words("name name1 team nom nombre")
PERSON_ID = (
    rf"(?:your )?(?:{_SOMEONE}|team|group|roll|matric\w*|reg\w*) ?(?:id|no|nr|num\w*|code|#)"
    r"|n° ?\w+|user ?name|net ?id|matricule|matrikelnummer"
)
ROW_ID = r"(?:(?:respons?e|respondent|submission|ballot) ?)?id"
EMAIL = rf"(?:your |recipient ?|{_SOMEONE} )?e-?mail(?: ?address|-adresse| id)?"
# What Google Forms, Microsoft Forms, Qualtrics and SurveyMonkey add to the answers.
TIME = (
    r"time ?stamp|zeitstempel|horodateur|marca temporal|carimbo de data/hora|tijdstempel|date|time"
    r"|(?:start|end|completion|last modified|recorded|submission|submitted|created) ?"
    r"(?:date|time|at|on)?|date (?:submitted|created)|startzeit|fertigstellungszeit|submit date.*"
)
BOOKKEEPING = (
    r"(?:collector|network) ?id|status|ip ?address|progress|finished|duration.*|response type"
    r"|external ?(?:data )?reference|location ?(?:lat|long)itude|(?:user ?)?language|token"
    r"|distribution ?channel|custom data(?: \d)?|total points|quiz feedback"
    r"|(?:points|feedback) - .*"
)
REMARK = r"(?:note|comment|remark)s?"
QUANTITY = (
    r"(?:qty|quantity|count|copies|pcs|pieces|units|how many|anzahl|menge|stuck|quantite|qte"
    r"|(?:no|number|#) of (?:items|pieces|copies)|cantidad|quantita|aantal)\W*"
)
_HEADER_WORD = (
    r"(?:item|name|object|thing|option|node|player|team|description|first|second|left|right|value"
    r"|appraisal|price|worth|rank|score|condition|category|owner|agent|person|heir|note|timestamp"
    r"|weight|quantity|qty|location|id|type|choice|better|worse|before|after|column|grade|recipient"
    r")s?(?: ?(?:[12ab]|name))?"
)
_HEADINGS = (PERSON, PERSON_ID, ROW_ID, EMAIL, TIME, BOOKKEEPING, REMARK, QUANTITY)

SUM = (
    r"(?:(?:sub|grand)[- ]?)?totals?|sum|(?:gesamt|zwischen|end)?summe|gesamt(?:wert|betrag)?"
    r"|insgesamt|(?:sous-)?totaux|sous-total|somme|suma|(?:sub)?totaal|totale|итого|合计|合計"
)
MEAN = r"averages?|avg|mean|durchschnitt|mittelwert|moyenne|promedio"

ORDINALS = (
    *("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"),
    *("tenth", "eleventh", "twelfth"),
)
_ORDINAL_CELL = (
    r"(?:(?:rank|choice|pick|preference|no\.) ?)?(?:[#=]|t-?(?=\d))?(\w+?)(?:[.,]00?|[.=])?"
    rf"(?: ?[-–(=]\D.*| (?:{'|'.join(CHOICE | RANK)})(?: ?\(.*)?)?"
)
_A_CHOICE = rf"(?:{'|'.join(sorted(CHOICE))}|rank|place)"
_PLACE_HEADINGS = (
    rf"\b(\w+)\.? ?(?:most \w+|{_A_CHOICE})\b",
    r"第(\d+)[希志]",
    rf"\b{_A_CHOICE} ?(?:#|no\.? ?|n° ?)?(\d+)\b",
)
# Each runs from the lowest to the highest.
_SCALES = [
    scale.split(",")
    for scale in (
        "broken,damaged,terrible,very poor,very bad,bad,poor,worn,fair,ok,okay,average,good,"
        "very good,great,excellent,like new,near mint,mint,new",
        "none,lowest,very low,bottom,low,mid,middle,medium,moderate,high,very high,highest,top",
        "worst,last,rest,the rest,others,middle,next,good,better,best",
        "don't want,not wanted,not interested,don't care,indifferent,maybe,somewhat interested,"
        "interested,very interested,nice to have,would like,want,really want,must have,must-have",
        "hate,strongly dislike,dislike,neutral,like,love",
        "no,not preferred,if need be,if needed,maybe,available but not preferred,ok,available,yes,"
        "preferred,must have,must-have",
        "tiny,very small,xs,small,s,medium,m,large,l,big,very large,xl,huge",
        "n,false,nein,non,vielleicht,peut-être,y,true,ja,oui,sí",
        "bronze,silver,gold,platinum,diamond",
        "schlecht,mäßig,mittel,befriedigend,gut,sehr gut,neuwertig,neu",
        "mauvais,passable,moyen,bon,très bon,excellent,neuf",
        "malo,regular,bueno,muy bueno,excelente,nuevo",
        "f,e,d-,d,d+,c-,c,c+,b-,b,b+,a-,a,a+,s-,s,s+,ss,sss",
        "vi,v,iv,iii,ii,i",
    )
]
_TIER_WORD = r"[ -]?\b(?:tier|priority|rank|grade|choices?|picks?|place)\b[ -]?"
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d_]{2})(?=\d)")


@lru_cache(4096)
def column_key(name: str) -> str:
    """The form in which a heading is looked up."""
    return re.sub(r"[\s_,]+", " ", fold(name)).strip()


@lru_cache(4096)
def heading_key(heading: str) -> str:
    """`student id` for `StudentID`, and `pref 1` for `Préf1:`."""
    spaced = _WORD_BREAK.sub(" ", heading[:300]).replace("’", "'")
    return _unaccented(column_key(spaced)).strip(" ?:*.")


def words_of(heading: str) -> set[str]:
    return set(re.findall(r"[^\W_]+|#", heading_key(heading)))


def is_heading(cell: str) -> bool:
    """Whether the cell is one of the usual headings, and so hardly an item or a person."""
    words = words_of(cell)
    is_half = 2 * len(words & (THING | MONEY | CHOICE | SCORE | {"name", "id"})) >= len(words)
    is_plain = words and (is_half or words <= ITEM | RANK | ORDER) and not re.search(r"\d", cell)
    return bool(is_plain) or is_like(cell, *_HEADINGS)


def place_in(word: str) -> int | None:
    """The number that `3`, `3rd` or `third` stands for."""
    if word in ORDINALS:
        return ORDINALS.index(word) + 1
    digits = re.fullmatch(r"(\d{1,9})(?:st|nd|rd|th|er|e|[èe]re|[èe]me)?", word)
    return int(digits[1]) if digits else None


def ordinal_in(key: str) -> int | None:
    """The place in a folded cell such as `2`, `2nd choice`, `rank 2` or `1 (best)`."""
    found = re.fullmatch(_ORDINAL_CELL, key[:200])
    return place_in(found[1]) if found else None


def known_order(words: Collection[str], noise: str = "") -> list[str] | None:
    """The words from lowest to highest, if all are on one usual scale once the noise is gone."""
    keys = {word: re.sub(noise, "", fold(word).replace("’", "'")) for word in words}
    scale = next((scale for scale in _SCALES if set(keys.values()) <= set(scale)), None)
    return scale and sorted(keys, key=lambda word: scale.index(keys[word]))


def tier_order(labels: Collection[str]) -> list[str] | None:
    """Labels such as `Tier 2`, `B tier` or `4 stars` from lowest to highest, if they say so."""
    keys = {label: re.sub(_TIER_WORD, "", fold(label)) for label in labels}
    for pattern, sign in ((r"#?(\d{1,6})(?:st|nd|rd|th)?", -1), (r"(\d) stars?", 1)):
        found = {label: re.fullmatch(pattern, key) for label, key in keys.items()}
        if all(found.values()):
            numbers = {label: sign * int(match[1]) for label, match in found.items() if match}
            return sorted(numbers, key=numbers.__getitem__)
    # Sizes have an order, but the larger need not be the better.
    is_sizes = {"small", "large", "m", "l", "big"} & set(keys.values())
    return None if is_sizes else known_order(labels, _TIER_WORD)


def place_heading(heading: str) -> int | None:
    """The place in a heading such as `2nd choice` or `Pref2`."""
    key = heading_key(heading)
    if re.search(r"\b(?:top|best) (?:choice|pick)\b", key):
        return 1
    found = (place_in(word) for pattern in _PLACE_HEADINGS for word in re.findall(pattern, key))
    return next((place for place in found if place is not None), None)


def head_a_table(cells: Sequence[str]) -> bool:
    """Whether two cells are likelier to be headings than a pair of items."""
    is_named = is_like(cells[0], "items?", PERSON, PERSON_ID)
    compares = words_of(" ".join(cells)) & {"better", "worse", "preferred"}
    return bool(is_named or compares or all(is_like(cell, _HEADER_WORD) for cell in cells))


def is_like(heading: str, *patterns: str) -> bool:
    return any(re.fullmatch(pattern, heading_key(heading)) for pattern in patterns)
