"""The words that task lists use, in the languages that the planner recognises."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(c for c in plain if c.isalnum() or c in "%#"))


def _words(text: str) -> tuple[str, ...]:
    return tuple(map(folded, re.split(r"\s*,\s*", text.strip())))


HEADERS = {
    "id": _words("""
        id, task id, activity id, task code, activity code, code, no, nr, #, n°, nº, num, number,
        task no, task number, task #, activity no, s no, sr no, sl no, key, issue key, ref, uid,
        unique id, row, código, número, numéro, identifiant, nummer, codice, lp, ид, №, номер, код, 编号,
        序号, 标识号, 番号, 번호"""),
    "name": _words("""
        task name, name, activity name, task, activity, task title, title, tasks, activities,
        task description, activity description, work item, work package, job, operation, subject,
        nombre de tarea, nombre de la tarea, nombre, tarea, actividad, tareas, actividades,
        nom de la tâche, nom, tâche, activité, tâches, libellé, intitulé, vorgangsname, vorgang, aufgabe,
        aufgabenname, bezeichnung, arbeitspaket, tätigkeit, aktivität, nome da tarefa, nome attività,
        nome, tarefa, atividade, attività, taaknaam, taak, naam, activiteit, nazwa zadania, nazwa,
        zadanie, název úkolu, název, úkol, uppgift, aktivitet, namn, navn, görev adı, görev,
        название задачи, название, задача, наименование, имя, работа, 任务名称, 任务, 名称, タスク名,
        タスク, 名前, 作業名, 작업 이름, 이름, 작업명, 작업, summary, item, step"""),
    "duration": _words("""
        duration, original duration, planned duration, dur, duración, durée, dauer, duração, durata,
        duur, czas trwania, doba trvání, varaktighet, varighet, varighed, kesto, süre, длительность,
        продолжительность, 工期, 持续时间, 期間, 기간, days, working days, work days, hours, weeks,
        minutes, months, días, jours, tage, dias, giorni, dagen, horas, heures, stunden, semanas,
        semaines, wochen, дни, 日数, length, expected time, expected, expected hours, most likely,
        most likely time, likely, estimate, time, normal time, processing time, tiempo, tempo, temps,
        effort"""),
    "start": _words("""
        start, start date, begin, begin date, planned start, planned start date, starts, start time,
        early start, from, comienzo, inicio, fecha de inicio, fecha inicio, début, date de début,
        date début, anfang, beginn, startdatum, anfangsdatum, starttermin, von, data de início,
        data início, inizio, data inizio, data di inizio, begindatum, rozpoczęcie, data rozpoczęcia,
        początek, zahájení, başlangıç, начало, дата начала, 开始时间, 开始日期, 开始, 開始日, 開始,
        시작일, 시작, 시작 날짜"""),
    "finish": _words("""
        finish, finish date, end, end date, planned finish, planned end, planned end date, ends,
        end time, finish time, early finish, to, fin, fecha de fin, fecha fin, final, término,
        fecha de término, fecha final, date de fin, date fin, ende, enddatum, endtermin, bis, fim,
        data de término, data de fim, data fim, conclusão, fine, data fine, data di fine, einde,
        einddatum, zakończenie, data zakończenia, koniec, dokončení, slut, slutdatum, bitiş, окончание,
        дата окончания, конец, 完成时间, 结束日期, 结束时间, 结束, 終了日, 終了, 종료일, 종료, 완료 날짜"""),
    "predecessors": _words("""
        predecessors, predecessor, immediate predecessors, depends on, dependencies, dependency, depends,
        preds, pred, after, prerequisites, blocked by, preceded by, predecesoras, predecesores,
        predecesora, antecesores, dependencias, depende de, prédécesseurs, prédécesseur, dépendances,
        dépendance, antécédents, vorgänger, abhängigkeiten, predecessoras, predecessori,
        voorafgaande taken, voorgangers, poprzedniki, předchůdci, föregående aktiviteter, öncüller,
        предшественники, 前置任务, 紧前工作, 先行タスク, 선행 작업"""),
    "successors": _words("""
        successors, successor, followed by, sucesoras, successeurs, nachfolger, sucessoras, successori,
        opvolgers, последователи, 后续任务, 後続タスク, 후속 작업"""),
    "level": _words("""
        outline level, level, wbs level, indent, depth, nivel de esquema, nivel, niveau hiérarchique,
        niveau, gliederungsebene, ebene, nível da estrutura de tópicos, livello struttura, livello,
        overzichtsniveau, poziom, уровень структуры, уровень, 大纲级别, アウトライン レベル, 개요 수준"""),
    "wbs": _words("""
        outline number, wbs, wbs code, wbs number, wbs id, outline, edt, eap, psp, psp-code,
        gliederungsnummer, número de esquema, numéro hiérarchique, сдр, 大纲数字, アウトライン番号,
        개요 번호"""),
    "parent": _words("parent, parent id, parent task, parent task id, padre, tâche parente"),
    "group": _words(
        "phase, stage, group, section, section/column, fase, etapa, étape, gruppe, этап, 阶段, フェーズ, 단계"
    ),
    "resources": _words("""
        resource names, resources, resource, resourcing, assigned to, assignee, assignees, assigned,
        owner, responsible, who, person, crew, machine, team, nombres de los recursos, recursos, recurso,
        responsable, noms ressources, ressources, ressourcennamen, ressourcen, ressource, verantwortlich,
        zuständig, nomes dos recursos, responsável, nomi risorse, risorse, resourcenamen, zasoby,
        nazwy zasobów, названия ресурсов, ресурсы, исполнитель, ответственный, 资源名称, 资源, 负责人,
        リソース名, 担当者, 担当, 자원 이름, 자원, 담당자"""),
    "percent": _words("""
        % complete, percent complete, percent comp, completion, progress, complete, % done, % completed,
        %, activity % complete, % completado, progreso, avance, % avance, % achevé, avancement,
        % abgeschlossen, fortschritt, % concluída, progresso, % completamento, % voltooid, % завершения,
        прогресс, 完成百分比, 进度, 達成率, 進捗, 進捗率, 완료율, 완료, 진행률"""),
    "milestone": _words("milestone, is milestone, hito, jalon, meilenstein, marco, mijlpaal, веха, 里程碑"),
    "due": _words("""
        deadline, due, due date, fecha límite, échéance, stichtag, fällig, frist, prazo, data limite,
        scadenza, крайний срок, 期限, 截止日期, 마감일"""),
    "notes": _words("""
        notes, note, comments, comment, remarks, description, details, notas, descripción, comentarios,
        remarques, commentaires, notizen, beschreibung, bemerkung, anotações, descrição, descrizione,
        omschrijving, opis, заметки, описание, примечание, 备注, 描述, メモ, 備考, 노트, 메모, 비고"""),
}
"""For each field, the headers that mean it. An earlier one is the better match."""

STEMS = {
    "predecessors": _words("predec, depend, inward issue link (blocks), preced, prereq, anteced, vorgäng, предшеств"),
    "duration": _words("duration, duraci, durée, dauer, duraç, durata, длительн, most likely, expected"),
    "start": _words("start, begin, inicio, début, anfang, начал"),
    "finish": _words("finish, end date, end day, end week, end month, fecha fin, date fin, término, окончан"),
    "resources": _words("resource, recurso, ressource, assign"),
    "percent": _words("% compl, percent compl, progress"),
    "name": _words("task name, activity name, task, activit, tarea, actividad, tâche, vorgang, name"),
}
"""Parts of a header that suggest a field when no header names it outright."""

SUBTASKS = _words("subtask, subtasks, sub-activity, subtarea, sous-tâche, teilaufgabe, subtarefa")
ESTIMATES = _words("likely, expected, estimate, effort, time, length")
OTHER_MEANINGS = _words("actual, baseline, late, variance, slack, float, remaining, cost, type, status, real")

UNITS = {
    word: unit
    for unit, words in {
        "minute": """
            m, min, mins, minute, minutes, minuto, minutos, minuten, minuti, мин, минут, м, 分钟, 分, 분""",
        "hour": """
            h, hr, hrs, hour, hours, hora, horas, heure, heures, std, stunde, stunden, ora, ore, u, uur,
            uren, godz, ч, час, часа, часов, 小时, 工时, 時間, 시간""",
        "day": """
            d, dy, dys, day, days, wd, workday, workdays, working day, working days, business days, día,
            días, j, jr, jrs, jour, jours, t, tag, tage, tagen, g, gg, giorno, giorni, dag, dagen, dagar,
            dager, dzień, dni, dn, den, dny, dnů, gün, д, дн, день, дня, дней, дни, 天, 日, 个工作日,
            工作日, 日間, 日数, 일""",
        "week": """
            w, wk, wks, week, weeks, s, sem, sems, sm, semana, semanas, semaine, semaines, woche, wochen,
            sett, settimana, settimane, weken, tydz, tyg, н, нед, неделя, недели, недель, 周, 週, 週間,
            주""",
        "month": """
            mo, mon, mons, mth, month, months, ms, mss, mes, meses, mois, monat, monate, mese, mesi,
            maand, maanden, мес, месяц, месяца, месяцев, 个月, 月, か月, ヶ月, 개월""",
    }.items()
    for word in _words(words)
}
ELAPSED_PREFIXES = _words("elapsed, calendar, kalender, e, c, f")
ELAPSED_SUFFIXES = _words("elapsed, transcurridos, corridos, naturales, écoulés, écoulé, calendaires, t, é")

LINK_WORDS = {
    word: kind
    for kind, words in {
        "FS": "fs, fc, ea, fd, fi, ti, eb, zr, он",
        "SS": "ss, cc, aa, dd, ii, bb, rr, нн",
        "FF": "ff, ee, tt, zz, оо",
        "SF": "sf, cf, ae, df, if, it, be, rz, но",
    }.items()
    for word in _words(words)
}

MONTHS = tuple(
    map(
        _words,
        (
            "january, enero, janvier, januar, jänner, janeiro, gennaio, januari, stycznia, января, январь",
            "february, febrero, février, februar, fevereiro, febbraio, februari, lutego, февраля, февраль",
            "march, marzo, mars, märz, mrz, março, maart, mrt, marca, марта",
            "april, abril, avril, aprile, kwietnia, апреля, апрель",
            "may, mayo, mai, maio, maggio, mei, maja, мая, май",
            "june, junio, juin, juni, junho, giugno, czerwca, июня, июнь",
            "july, julio, juillet, juli, julho, luglio, lipca, июля, июль",
            "august, agosto, août, augustus, augusti, sierpnia, августа",
            "september, septiembre, septembre, setembro, settembre, września, сентября, сентябрь",
            "october, octubre, octobre, oktober, outubro, ottobre, października, октября, октябрь",
            "november, noviembre, novembre, novembro, listopada, ноября, ноябрь",
            "december, diciembre, décembre, dezember, dezembro, dicembre, grudnia, декабря, декабрь",
        ),
    )
)
DAY_NAMES = tuple(
    map(
        _words,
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

YES = _words("yes, y, true, 1, x, sí, oui, ja, sim, wahr, vrai, verdadero, да, 是, はい, 예")
NO = _words("no, n, false, 0, non, nein, não, nee, falsch, faux, falso, нет, 否, いいえ, 아니요")
TOTALS = _words("total, totals, grand total, sum, summe, gesamt, totale, totaal, итого, 合计, 合計, 합계")
_NOTHING = _words(
    "na, n/a, nan, nat, none, null, nil, tbd, tbc, nod, nv, #n/a, ninguna, ninguno, aucun, aucune, keine, нет"
)


def is_blank(cell: str) -> bool:
    """Empty, a dash, or a word for nothing."""
    return not cell or folded(cell) in ("", *_NOTHING)
