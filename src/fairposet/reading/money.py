"""How money is written."""

SIGNS = "$€£¥₹₽₩₺₪₫₴₦₱฿"
CODES = "usd|eur|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|krw|rub"
# These patterns are for matching in any letter case.
CURRENCY = rf"[a-z]{{0,3}}[{SIGNS}]|{CODES}|kr\.?|rs\.?|fr\.?|rp|rm|zł"
_DIGITS = r"\d++(?:[.,]\d++|[ '’\u00a0\u202f]\d{3}(?!\d))*+(?:[.,]-{1,2})?"
# Without the short words, since `Rm 101` is a room.
_SURE = rf"[a-z]{{0,2}}[{SIGNS}]|{CODES}"
AMOUNT = rf"(?:{_SURE})\s?{_DIGITS}|{_DIGITS}\s?(?:{_SURE}|kr\.?|zł|euros?|dollars?)"
