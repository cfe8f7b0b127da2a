"""The words that wards use for the things in a roster, in the commoner languages."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from rosterdsl.formats.tables.languages import plain, words_in

SHIFT_KINDS = ("night", "early", "late", "long day", "day")
LEAVE_KINDS = ("sick", "study", "other leave", "holiday")  # `sick leave` is not the holiday kind of leave

# After `|` come codes, which mean nothing as a word among others.
_WORDS = {
    "night": "night, nights, overnight, nacht, nachtdienst, nachtschicht, nuit, noche, notte, noite, natt, "
    "nat, nattevakt, noc, nocka, yö, 夜勤, 深夜, 夜班 | n, nd, ns, noc",
    "early": "early, earlies, morning, mornings, früh, frühdienst, frühschicht, matin, mañana, mattina, "
    "mattino, manhã, vroeg, vroege, ochtend, rano, aamu, 早番, 早班 | e, am",
    "late": "late, lates, evening, evenings, eve, afternoon, afternoons, twilight, swing, spät, spätdienst, "
    "spätschicht, soir, après midi, tarde, pomeriggio, laat, avond, kveld, kväll, aften, ilta, 遅番, "
    "準夜 | l, pm",
    "long day": "long day, long days | ld",
    "day": "day, days, tag, tagdienst, jour, día, dag, dagdienst, dagvakt, 日勤, 白班 | d",
    "on call": "on call, oncall, standby, rufbereitschaft, rufdienst, astreinte | oc",
    "duty": "shift, shifts, duty, duties, shift type, shift name, shift code, dienst, schicht, poste, turno, "
    "vakt, vagt, zmiana, vuoro, 勤務 | code, assignment, slot, session, work",
    "place": "clinic, theatre, theater, ward, desk, reception, bar, kitchen, till, tills, floor, rounds, "
    "triage, icu, primary, secondary, backup, lead, charge, station, door, phones, opening, closing, weekend",
    "grade": "grade, band, role, position, qualification, rank, title, job, level, skill, skills, funktion, "
    "qualifikation, fonction, functie, stilling, categoría, ruolo",
    "fraction": "wte, fte, share, fraction, percent, stellenanteil, pensum, quotité, etp, vk | %",
    "off": "off, day off, days off, rest, rest day, free, not working, unavailable, not available, frei, "
    "repos, libre, descanso, riposo, folga, vrij, fri, ledig, wolne, vapaa, 休, 公休, 休み "
    "| do, d/o, rd, rdo, r, x, o, /, --, rh, n/a, nwd",
    "holiday": "leave, annual leave, holiday, holidays, vacation, urlaub, congé, congés, vacaciones, ferie, "
    "férias, verlof, vakantie, semester, urlop, loma, 有休, 有給, 年休 | al, a/l, hol, hols, pto, vac, v, "
    "u, ca, cp",
    "sick": "sick, sickness, sick leave, off sick, krank, maladie, baja, malattia, ziek, syk, sjuk "
    "| sl, s/l, sk, lts, k",
    "study": "study, study day, study leave, training, course, education, fortbildung, schulung, formation, "
    "formación, scholing, kurs, 研修 | sd, s/d, stl, trg, edu, fb",
    "other leave": "maternity, paternity, parental, compassionate, bereavement, bank holiday, lieu, unpaid, "
    "public holiday, jury, elternzeit, mutterschutz, feiertag | ml, mat, m/l, bh, ph, toil, loa, fmla, rtt",
    "yes": "yes, y, ok, x, ✓, ✔, ✅, ☑, √, ○, 〇, 1, true, available, ja, oui, sí, sim, tak, all day, "
    "any, anytime",
    "maybe": "maybe, (ok), (yes), ?, (✓), (✔), △, if need be, ifneedbe, if needed, under reserve, vielleicht",
    "no": "no, 0, false, ✗, ✘, ❌, ×, ☐, none, unknown, busy, nein, non, nee, nei, nej, não, nie",
    "nobody": "tbc, tba, tbd, vacant, vacancy, open, open shift, unfilled, unassigned, closed, none, gap, ?",
    "start": "start, starts, start time, time in, in, from, begin, beginn, von, début, inicio, entrada, van",
    "end": "end, ends, end time, finish, finish time, time out, out, to, until, ende, bis, fin, salida, tot",
    "hours": "hours, hrs, h, break, breaks, pause, std, stunden, heures, horas, uren, timer",
    "total": "total, totals, subtotal, sum, count, headcount, summe, gesamt, totaal, totale, suma, "
    "合計 | σ, ∑",
    "week": "week, wk, woche, kw, semaine, semana, settimana, uke, uge, vecka, viikko, tydzień | w, w/c, wc",
    "date": "date, datum, fecha, data, dato, 日付",
    "person": "name, names, staff, employee, nurse, person, member, worker, volunteer, doctor, who, "
    "mitarbeiter, mitarbeiterin, nom, agent, nombre, empleado, nome, naam, medewerker, navn, namn, "
    "氏名, 名前, 姓名",
    "half a name": "first name, firstname, forename, given name, last name, lastname, surname, family name, "
    "vorname, nachname, prénom, apellido, apellidos, cognome, voornaam, achternaam",
    "team": "nurses, nursing, assistants, staff, team, teams, doctors, consultants, registrars, students, "
    "sisters, midwives, managers, management, carers, workers, support, registered, qualified, unqualified, "
    "trained, kitchen, ward, unit, band, hca, hcas, rn, rns, cna, cnas, examinierte, helfer, fachkräfte, "
    "pflegefachkräfte, pflegehelfer, azubis, infirmiers, infirmières, soignants, enfermeras, auxiliares",
    "stamp": "timestamp, email, email address, completion time, submitted, zeitstempel",
}


def is_a(text: str, *kinds: str) -> bool:
    """Whether the whole text is a word or a code of one of these kinds."""
    word = plain(text).rstrip(":*").replace("\ufe0f", "")
    return any(word in _spellings(kind, codes=True) for kind in kinds)


@lru_cache(maxsize=16384)
def mentions(text: str, *kinds: str) -> str | None:
    """The first of these kinds that the text is, or has a word of."""
    words = " ".join(words_in(text[:200]))
    return next((kind for kind in kinds if is_a(text, kind) or _pattern(kind).search(words)), None)


@cache
def _spellings(kind: str, codes: bool) -> frozenset[str]:
    listed = _WORDS[kind].replace(" |", ",") if codes else _WORDS[kind].partition(" |")[0]
    return frozenset(map(plain, listed.split(", ")))


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, _spellings(kind, codes=False)))})\b")


def words_for(kind: str) -> tuple[str, ...]:
    return tuple(_WORDS[kind].replace(" |", ",").split(", "))


def is_word_for(text: str, *kinds: str) -> str | None:
    """The kind that the whole text names, in words and not by a code."""
    return next((kind for kind in kinds if plain(text) in _spellings(kind, codes=False)), None)
