"""The words for units, months, days and the like, in the languages that Planner recognises."""

import re
import unicodedata
from functools import lru_cache

from planner.model.edits.reading.durations import SPELLINGS


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(c for c in plain if c.isalnum() or c in "%#"))


def listed(text: str) -> tuple[str, ...]:
    """The words between the commas, folded."""
    return tuple(map(folded, re.split(r"\s*,\s*", text.strip())))


@lru_cache(maxsize=4096)
def _tails(text: str) -> tuple[tuple[str, str], ...]:
    """Each word, with the text from there on."""
    parts = list(map(folded, re.split(r"[\s_/().:,-]+|(?<=[a-z])(?=[A-Z])", text)))
    return tuple((part, "".join(parts[at:])) for at, part in enumerate(parts))


def has_word(text: str, stem: str) -> bool:
    """A short stem must be a whole word, and a middling one begin a word. Others may be part of a compound."""
    if len(stem) > 5 or (not stem.isascii() and ord(stem[0]) > 0x2E80):
        return stem in folded(text)
    return any(word == stem or (len(stem) > 3 and tail.startswith(stem)) for word, tail in _tails(text))


def _by_word(spellings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, text in spellings.items() for word in listed(text)}


_GRID_UNITS = {"m": "minute", "h": "hour", "d": "day", "w": "week", "mo": "month"}
UNITS = {word: _GRID_UNITS[unit] for unit, text in SPELLINGS.items() for word in text.split()} | _by_word(
    {
        "second": "sec, secs, second, seconds, sek, sekunden, segundos, secondes, сек, 秒",
        "minute": "minuto, minutos, minuten, minuti, minut, мин, минут, м, 分钟, 分鐘, 分, 분, phút, dakika, menit",
        "hour": """
            hora, horas, hs, heure, heures, std, stunde, stunden, ora, ore, u, uur, uren, godz, godzin, godziny, hod,
            timmar, timer, tuntia, óra, saat, jam, giờ, ч, час, часа, часов, часы, год, 小时, 小時, 工时, 時間, 시간""",
        "day": """
            wd, workday, workdays, working day, working days, business days, día, días, días
            hábiles, dias úteis, j, jr, jrs, jour, jours, jours ouvrés, t, tag, tage, tagen,
            arbeitstage, at, g, gg, giorno, giorni, dag, dagen, dagar, dager, dage, dzień, dni, dn,
            den, dny, dnů, gün, nap, zile, päivää, pv, hari, ngày, д, дн, день, дня, дней, дни,
            днях, днів,
            天, 天数, 天數, 日, 个工作日, 工作日, 工作天, 日間, 日数, 일, يوم, أيام, ימים, วัน""",
        "week": """
            kw, s, sem, sems, sm, semana, semanas, semaine, semaines, woche, wochen, sett, settimana, settimane, weken,
            tydz, tyg, tydzień, tygodnie, týden, vecka, veckor, uke, uker, uge, uger, viikko, hét, hafta, minggu, tuần,
            н, нед, неделя, недели, недель, 周, 週, 週間, 週目, 주, 주차""",
        "month": """
            mth, ms, mss, mes, meses, mois, monat, monate, mese, mesi, maand, maanden, miesiąc, månad, bulan, tháng,
            мес, месяц, месяца, месяцев, 个月, 個月, 月, か月, ヶ月, 개월""",
    }
)
WORK_UNITS = _by_word(
    {
        "hour": """
            mh, ph, hh, man-hour, man-hours, man hrs, person-hour, person-hours, personenstunden, mannstunden,
            horas hombre, horas-homem, heures-homme, ore uomo, manuren, rbh, чел-ч, чел-час, человеко-часы,
            人时, 人時""",
        "day": """
            md, pd, pt, mt, jh, man-day, man-days, person-day, person-days, personentag, personentage, manntage,
            jour-homme, jours-homme, jours-hommes, días hombre, días persona, homem-dia, gg uomo, giorni uomo, mandagen,
            osobodni, чел-дн, чел-дней, человеко-дни, 人日, 人天, 인일""",
        "week": "pw, man-week, man-weeks, person-week, person-weeks, personenwochen, 人周, 人週",
        "month": "man-month, man-months, person-month, person-months, personenmonate, 人月",
    }
)
"""Units of effort, which several people get through sooner."""

CALENDAR_WEEKS = listed("kw, cw, kalenderwoche, calendar week")
ELAPSED_PREFIXES = listed("elapsed, calendar, kalender, e, c, f")
ELAPSED_SUFFIXES = listed("elapsed, transcurridos, corridos, naturales, écoulés, écoulé, calendaires, t, é")

MONTHS = tuple(
    map(
        listed,
        (
            "january, enero, janvier, januar, jänner, janeiro, gennaio, januari, stycznia, января, январь, styczeń, "
            "ocak, leden, ianuarie, січня",
            "february, febrero, février, februar, fevereiro, febbraio, februari, lutego, февраля, февраль, luty, "
            "şubat, únor, februarie, лютого",
            "march, marzo, mars, märz, mrz, março, maart, mrt, marca, марта, marzec, mart, maret, březen, martie, "
            "март, березня",
            "april, abril, avril, aprile, kwietnia, апреля, апрель, kwiecień, nisan, duben, aprilie, квітня",
            "may, mayo, mai, maio, maggio, mei, maja, мая, май, maj, mayıs, květen, травня",
            "june, junio, juin, juni, junho, giugno, czerwca, июня, июнь, czerwiec, haziran, iunie, червня",
            "july, julio, juillet, juli, julho, luglio, lipca, июля, июль, lipiec, temmuz, iulie, липня",
            "august, agosto, août, augustus, augusti, sierpnia, августа, sierpień, ağustos, agustus, srpen, август, "
            "серпня",
            "september, septiembre, septembre, setembro, settembre, września, сентября, сентябрь, wrzesień, eylül, "
            "setiembre, září, septembrie, вересня",
            "october, octubre, octobre, oktober, outubro, ottobre, października, октября, октябрь, październik, ekim, "
            "říjen, octombrie, жовтня",
            "november, noviembre, novembre, novembro, listopada, ноября, ноябрь, kasım, noiembrie, листопада",
            "december, diciembre, décembre, dezember, dezembro, dicembre, grudnia, декабря, декабрь, grudzień, "
            "aralık, desember, prosinec, decembrie, грудня",
        ),
    )
)
DAY_NAMES = tuple(
    map(
        listed,
        (
            "monday, lunes, lundi, montag, segunda, lunedì, maandag, пн, 月, 월",
            "tuesday, martes, mardi, dienstag, terça, martedì, dinsdag, вт, 火, 화",
            "wednesday, miércoles, mercredi, mittwoch, quarta, mercoledì, woensdag, ср, 水, 수",
            "thursday, jueves, jeudi, donnerstag, quinta, giovedì, donderdag, чт, 木, 목",
            "friday, viernes, vendredi, freitag, sexta, venerdì, vrijdag, пт, 金, 금",
            "saturday, sábado, samedi, samstag, sabato, zaterdag, сб, 土, 토",
            "sunday, domingo, dimanche, sonntag, domenica, zondag, вс, 日, 일",
        ),
    )
)

YES = listed("yes, y, true, 1, x, sí, oui, ja, sim, wahr, vrai, verdadero, да, 是, はい, 예")
_TICKS = ("✓", "✔", "☑", "✅", "◆", "♦", "★")
NO = listed("no, n, false, 0, non, nein, não, nee, falsch, faux, falso, нет, 否, いいえ, 아니요")
AND = ("and", "y", "e", "et", "und", "en", "och", "og", "i", "oraz", "ve", "dan", "và", "és", "и")
OR = ("or", "o", "ou", "oder", "lub", "eller", "или")
TOTALS = listed("""
    total, totals, grand total, subtotal, total hours, total days, total general, sum, summe, gesamt, gesamtsumme,
    totale, totaal, suma, razem, celkem, toplam, tổng, итого, всего, 合计, 合計, 总计, 總計, 小计, 小計, 합계""")
_NOTHING = frozenset(
    listed("""
    , na, n/a, nan, nat, none, null, nil, tbd, tbc, tba, nod, nv, #n/a, ninguna, ninguno, nenhum, nenhuma, aucun,
    aucune, keine, brak, нет, 无, 無, なし, 未定, 待定, 없음, 미정""")
)


def is_blank(cell: str) -> bool:
    """Empty, a dash, or a word for nothing."""
    return not cell or (folded(cell) in _NOTHING and cell not in _TICKS)


def is_yes(cell: str) -> bool:
    return folded(cell) in YES or cell in _TICKS
