"""Numbers as people write them."""

import re
import unicodedata
from dataclasses import dataclass

_CURRENCY = re.compile(
    r"(?:[A-Z]{1,2})?[$]|[£€¥₹₩₽₺₪₫₴₦₱฿円]|zł|Kč|(?<![A-Za-z])(?:USD|EUR|GBP|JPY|CNY|INR|CAD|AUD|NZD|CHF|SEK|NOK|DKK"
    r"|PLN|CZK|HUF|RON|BRL|MXN|ZAR|SGD|HKD|KRW|TRY|AED|SAR|ILS|[Kk]r\.?|Fr\.?|Rs\.?|Ft|lei|R)(?![A-Za-z])"
)
_FORMS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{2,3}})*[{groups}]\d{{3}})?(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?", re.ASCII
    )
    for mark, groups in ((".", ", '’"), (",", ". '’"))
}


@dataclass(frozen=True)
class Number:
    readings: dict[str, float]  # by decimal mark; empty if the text is no number
    is_percent: bool = False
    currency: str | None = None


def read_number(text: str) -> Number:
    plain = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").strip().removeprefix("'")
    currency = _CURRENCY.search(plain)
    plain = re.sub(r"(?<=\d)[.,]-$", "", _CURRENCY.sub("", plain, count=1).strip())
    is_percent = plain.endswith("%")
    plain = plain.removesuffix("%").strip()
    negative = re.fullmatch(r"\((.*)\)|-(.*)|(.*)-", plain)
    digits = (negative[negative.lastindex or 0] if negative else plain.removeprefix("+")).strip()
    readings = {}
    for mark, form in _FORMS.items():
        if form.fullmatch(digits) and re.match(r"[.,]?\d", digits):
            written = re.sub(rf"[^\d{mark}eE+-]", "", digits).replace(mark, ".")
            value = float(written) * (-1 if negative else 1)
            if abs(value) < 1e12:
                readings[mark] = round(value / 100, 12) if is_percent else value
    return Number(readings, is_percent, currency[0] if currency else None)
