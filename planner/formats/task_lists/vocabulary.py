"""The words of task lists, in the languages that Planner recognises."""

from planner.formats.tables.words import listed

HEADERS = {
    "id": listed("""
        activity id, task code, activity code, issue key, chave da item,
        task id, id, code, key, no, nr, #, n°, nº, num, number,
        task no, task number, task #, activity no, s no, sr no, sl no, ref, uid, unique id, item id, row, código,
        número, numéro, identifiant, nummer, codice, lp, stt, vorgangsschlüssel, clave de incidencia, clé de ticket,
        ид, №, № п/п, номер, код, 编号, 編號, 序号, 序號, 标识号, 識別碼, 項次, タスクID, 番号, 번호"""),
    "name": listed("""
        bar text,
        task name, activity name, task, activity, name,
        task title, title, tasks, activities, task description,
        activity description, work item, work package, job, operation, subject, nombre de tarea, nombre de la tarea,
        tarea, actividad, tareas, actividades, nombre, nom de la tâche, tâche, activité, tâches, activités, nom,
        libellé, intitulé, vorgangsname, vorgang, aufgabe, aufgaben, aufgabenname, bezeichnung, arbeitspaket,
        arbeitspakete, tätigkeit, aktivität, nome da tarefa, nome attività, tarefa, tarefas, atividade, atividades,
        attività, nome, taaknaam, taak, activiteit, naam, nazwa zadania, zadanie, zadania, nazwa, název úkolu, úkol,
        název, uppgift, oppgave, opgave, aktivitet, namn, navn, tehtävä, feladat, activitate, tasca, görev adı, görev,
        kegiatan, tugas, pekerjaan, công việc, tên công việc, nhiệm vụ, εργασία, название задачи, задача, задачи,
        название, наименование, наименование работ, имя, работа, завдання, 任务名称, 任務名稱, 任务, 任務, 工作内容,
        工作內容, 工作项, 工作項目, 名称, 名稱, タスク名, タスク, 作業名, 作業内容, 作業項目, 名前, 작업 이름, 작업명,
        작업, 태스크, 업무, 이름, المهمة, النشاط, משימה, งาน, กิจกรรม, summary, zusammenfassung, resumen, résumé,
        resumo, título, titre, titel, тема, item, step, action, what"""),
    "duration": listed("""
        duration, original duration, planned duration, dur, duración, durée, dauer, duração, durata, duur,
        czas trwania, doba trvání, varaktighet, varighet, varighed, kesto, időtartam, süre, durasi, διάρκεια,
        длительность, продолжительность, тривалість, 工期, 持续时间, 期間, 기간, المدة, משך, days, working days,
        work days, hours, weeks, minutes, months, días, jours, tage, dias, giorni, dagen, dni, số ngày, horas, heures,
        stunden, semanas, semaines, wochen, дни, 日数, 天数, 天數, 耗时, 耗時,
        소요일, length, expected time, expected, expected hours,
        most likely, most likely time, likely, estimate, time, normal time, processing time, tiempo, tempo, temps,
        zeit, czas, thời gian"""),
    "work": listed("""
        work, effort, original estimate, estimated effort, estimated hours, workload, man-days, person-days,
        man-hours, person-hours, aufwand, arbeit, personentage, pt, charge, travail, esfuerzo, trabajo, esforço,
        trabalho, lavoro, werk, praca, pracochłonność, трудозатраты, трудоемкость, 工时, 工時, 工作量, 工数, 人日, 人天,
        공수"""),
    "start": listed("""
        start, start date, begin, begin date, planned start, planned start date, starts, start time, early start,
        from, comienzo, inicio, fecha de inicio, fecha inicio, desde, début, date de début, date début, anfang, beginn,
        startdatum, anfangsdatum, starttermin, von, data de início, data início, inizio, data inizio, data di inizio,
        begindatum, rozpoczęcie, data rozpoczęcia, początek, od, zahájení, kezdés, başlangıç, mulai, ngày bắt đầu,
        начало, дата начала, початок, 开始时间, 开始日期, 开始, 開始日, 開始日期, 開始時間, 開始, 시작일, 시작,
        시작 날짜"""),
    "finish": listed("""
        finish, finish date, end, end date, planned finish, planned end, planned end date, ends, end time,
        finish time, early finish, to, fin, fecha de fin, fecha fin, final, término, fecha de término, fecha final,
        hasta, date de fin, date fin, ende, enddatum, endtermin, bis, fim, data de término, data de fim, data fim,
        conclusão, fine, data fine, data di fine, einde, einddatum, zakończenie, data zakończenia, koniec, do,
        dokončení, slut, slutdatum, befejezés, bitiş, selesai, ngày kết thúc, окончание, дата окончания, конец,
        完成时间, 完成日期, 结束日期, 结束时间, 结束, 結束日期, 結束時間, 完成時間, 結束, 終了日, 終了, 完了日, 종료일,
        종료, 완료 날짜"""),
    "predecessors": listed("""
        predecessors, predecessor, immediate predecessors, depends on, dependent on, dependencies, dependency, depends,
        preds, pred, after, prerequisites, blocked by, blocked by (dependencies), inward issue link (blocks),
        outward issue link (depends), preceded by, predecesoras, predecesores, predecesora, antecesores, dependencias,
        depende de, prédécesseurs, prédécesseur, dépendances, dépendance, antécédents, vorgänger, abhängigkeiten,
        predecessoras, predecessori, voorafgaande taken, voorgangers, poprzedniki, předchůdci,
        föregående aktiviteter, öncüller, công việc trước, предшественники, 前置任务, 前置任務, 前置作業, 紧前工作,
        先行タスク, 선행 작업"""),
    "successors": listed("""
        successors, successor, followed by, blocking, blocking (dependencies), blocks, outward issue link (blocks),
        inward issue link (depends), sucesoras, successeurs, nachfolger, sucessoras, successori, opvolgers,
        последователи, 后续任务, 後續任務, 後続タスク, 후속 작업"""),
    "level": listed("""
        outline level, level, wbs level, indent, depth, nivel de esquema, nivel, niveau hiérarchique, niveau,
        gliederungsebene, ebene, nível da estrutura de tópicos, livello struttura, livello, overzichtsniveau, poziom,
        уровень структуры, уровень, 大纲级别, 大綱階層, アウトライン レベル, 개요 수준"""),
    "wbs": listed("""
        outline number, wbs, wbs code, wbs number, wbs no, wbs id, outline, edt, eap, psp, psp-code,
        gliederungsnummer, número de esquema, numéro hiérarchique, сдр, 大纲数字, アウトライン番号, 개요 번호"""),
    "parent": listed("""
        parent, parent id, parent key, parent task, parent task id, parent item, epic link, padre, tarea principal,
        tâche parente, übergeordnete aufgabe, tarefa principal, родительская задача, 父任务, 親タスク, 상위 작업"""),
    "group": listed("""
        phase, phase name, project phase, stage, group, section, section/column, workstream, bucket name, fase, fases,
        etapa, etapas, étape, seção, sección, gruppe, projektphase, faza, etap, giai đoạn, этап, фаза, 阶段, 階段,
        フェーズ, フェーズ名, 工程, 단계"""),
    "resources": listed("""
        resource names, resources, resource, resourcing, assigned to, assignee, assignees, assigned, owner, owners,
        task owner, responsible, who, person, people, members, team member, lead, pic, developer, crew, machine, team,
        role, roles,
        nombres de los recursos, recursos, recurso, responsable, responsables, encargado, asignado a,
        persona asignada, noms ressources, ressources, affecté à, attribué à, qui, ressourcennamen, ressourcen,
        ressource, verantwortlich, verantwortlicher, zuständig, bearbeiter, zugewiesene person, wer,
        nomes dos recursos, responsável, responsáveis, atribuído a, atribuído para,
        nomi risorse, risorse, responsabile, resourcenamen, wie, zasoby,
        nazwy zasobów, osoba, wykonawca, kto, ansvarig, ansvarlig, felelős, sorumlu, penanggung jawab, người thực hiện,
        названия ресурсов, ресурсы, исполнитель, исполнители, ответственный, 资源名称, 資源名稱, 资源, 資源, 负责人,
        負責人, 责任人, 执行人, リソース名, 担当者, 担当, 자원 이름, 자원, 담당자, 담당, 작업자, المسؤول"""),
    "percent": listed("""
        % complete, percent complete, percent comp, completion, progress, complete, % done, % completed, %,
        activity % complete, % completado, progreso, avance, % avance, % achevé, avancement, % abgeschlossen,
        fortschritt, % concluída, progresso, % completamento, % voltooid, postęp, tiến độ, % завершения, прогресс,
        完成百分比, 进度, 進度, 達成率, 進捗, 進捗率, 완료율, 완료, 진행률, 진척도"""),
    "status": listed("""
        status category, status, completed at, state, done, completed, progress, estado, statut, état, stato, situação,
        erledigt, stan, durum, trạng thái, статус, 状态, 狀態, 状態, ステータス, 상태"""),
    "milestone": listed("""
        milestone, is milestone, hito, jalon, meilenstein, marco, mijlpaal, веха, 里程碑, マイルストーン, 마일스톤"""),
    "due": listed("""
        deadline, due, due date, due on, target date, fecha límite, fecha de entrega, fecha de vencimiento, échéance,
        date d'échéance, stichtag, fällig, fälligkeitsdatum, frist, termin, prazo, data limite, data de entrega,
        scadenza, срок, крайний срок, 期限, 期日, 截止日期, 截止时间, 마감일"""),
    "cost": listed("""
        fixed cost, cost, costs, total cost, estimated cost, budget, costo, coste, coût, kosten, custo, koszt,
        стоимость, затраты, 成本, 费用, 費用, コスト, 비용"""),
    "rate": listed("""
        hourly rate, daily rate, day rate, rate, standard rate, std rate, rate per hour, rate per day, cost per hour,
        cost per day, stundensatz, tagessatz, taux horaire, taux journalier, tjm, tarifa, costo por hora, valor hora,
        custo por hora, tariffa oraria, uurtarief, stawka, ставка, 単価, 时薪, 단가"""),
    "pauses": listed("bar gaps, pauses"),
    "notes": listed("""
        notes, note, comments, comment, remarks, description, details, notas, descripción, comentarios, observaciones,
        remarques, commentaires, notizen, beschreibung, bemerkung, bemerkungen, kommentar, anotações, descrição,
        observações, descrizione, omschrijving, opis, uwagi, ghi chú, заметки, описание, примечание, комментарий,
        备注, 備註, 描述, 说明, メモ, 備考, 内容, 노트, 메모, 비고"""),
}
"""For each field, the headers that mean it. An earlier one is the better match."""

STEMS = {
    "predecessors": listed(
        """
        predec, depend, dipenden, preced, prereq, anteced, vorgäng, abhängig, afhankelijk, beroende, avhengig, zależno,
        предшеств, зависим, 前置, 依存, 依赖, 依賴, 相依, 선행"""
    ),
    "work": listed(
        "effort, aufwand, charge, esfuerzo, esforço, man-day, person-day, man-hour, 工数, 工时, 工作量, 공수"
    ),
    "duration": listed("""
        duration, duraci, durée, dauer, duraç, durata, длительн, most likely, expected, estimat, estimad, days, hours,
        weeks, días, jours, tage, horas, heures, stunden, dni, 工期, 天数, 日数, 기간"""),
    "start": listed("""
        start, begin, inici, début, anfang, comienzo, inizio, rozpocz, mulai, bắt đầu, başla, kezd, alku, έναρξη, начал,
        почат, 开始, 開始, 起始, 着手, 시작, البدء, البداية, התחלה"""),
    "finish": listed("""
        finish, end, ends, ending, ende, enddatum, fin, final, fim, fine, término, conclus, completion date, zakończ,
        slut, selesai, kết thúc, bitiş, loppu, λήξη, окончан, заверш, 结束, 結束, 終了, 完成, 完了, 종료, 완료,
        الانتهاء, النهاية, סיום"""),
    "due": listed("deadline, due, entrega, fällig, 截止, 마감"),
    "resources": listed("""
        who, kto, wer, qui, quién, quem, propriétaire, propietario, proprietário, bearbeitet von, developers,
        développeur, desarrollador, desenvolvedor, entwickler, membre, miembro, membro, integrante, encargad, ansvar,
        resource, recurso, ressource, assign, asignad, responsab, responsib, verantwort, zuständig, odpowiedzialn,
        thực hiện bởi, phụ trách, ответствен, исполнител, 负责, 負責, 担当, 담당"""),
    "percent": listed("% compl, percent, progress, completion, complete, fortschritt, 进度, 進捗, 진행"),
    "name": listed("""
        task, activit, tarea, actividad, atividade, tarefa, tâche, vorgang, aufgabe, name, задач, 任务, 任務, タスク,
        작업"""),
}
"""Parts of a header that suggest a field when no header names it outright."""

ACTUAL = listed("actual, ist, real, réel, réelle, effective, effettiv, факт, фактическ, 实际, 實際, 実績, 실제")
QUALIFIERS = ACTUAL + listed("""
    baseline, late, var, variance, slack, float, remaining, spent, cost, type, status, created, creation, creator,
    updated, modified, resolved, viewed, reporter, priority, prioridad, priorität, erstellt, creada, aktualisiert, tipo,
    criado, criador, atualizado, resolvido, création, créé, mise à jour, actualizada, utworzono, создано, обновлено,
    σ, story point, delay, écart, retard, abweichung, retraso, 延期""")
"""They make a header mean something other than the plan's own start, duration and so on."""

SUBTASKS = listed("""
    subtask, subtasks, sub-activity, subtarea, subtareas, subactividad, sous-tâche, teilaufgabe, unteraufgabe,
    unteraktivität, subtarefa, подзадача, 子任务, サブタスク""")
PERIODS = listed(
    "week, wk, day, month, semana, semaine, woche, kw, settimana, tydzień, vecka, tuần, неделя, 周次, 주차"
)
ESTIMATES = listed("likely, expected, estimate, time, length")
HEADINGS = listed(
    "phase, stage, sprint, section, fase, etapa, étape, faza, etap, этап, фаза, 阶段, 階段, フェーズ, 단계"
)
DONE = listed("""
    done, complete, completed, closed, resolved, finished, hecho, terminado, terminada, completado, completada,
    finalizado, finalizada, listo, terminé, terminée, fait, fini, achevé, erledigt, fertig, abgeschlossen, concluído,
    concluída, feito, fatto, completato, klaar, gereed, voltooid, zakończone, gotowe, zrobione, hotovo, klar,
    tamamlandı, selesai, hoàn thành, готово, выполнено, завершено, 完成, 已完成, 完了, 완료""")
OPEN_ENDED = listed("""
    ongoing, continuous, open, pending, asap, laufend, offen, en cours, continu, en curso, pendiente, date, fecha,
    datum, data""")
"""What stands in for a date that is not known, also in Excel's own templates."""
INSERT_ROWS = listed(
    "insert new rows, nuevas filas, novas linhas, nouvelles lignes, neue zeilen, nuove righe, 插入新行"
)
"""From the last row of Excel's own templates."""
BASELINE = listed("baseline, línea base, référence, 基线, 基準")
DAY_RATES = listed("daily, day, tagessatz, journalier, tjm, día, dia")
NOT_ONLY_PEOPLE = listed("""
    resourc, recurso, ressource, risors, zasob, ресурс, 资源, 資源, リソース, 자원, crew, machine, team, role, roles""")
"""Parts of the headers under which machines, trades and teams are listed too."""
NOBODY = listed("unassigned, nobody, sin asignar, non assigné, nicht zugewiesen, não atribuído, не назначен")

LINK_WORDS = {
    word: kind
    for kind, words in {
        "FS": "fs, fc, ea, fd, fi, ti, eb, zr, он",
        "SS": "ss, cc, aa, dd, ii, bb, rr, нн",
        "FF": "ff, ee, tt, zz, оо",
        "SF": "sf, cf, ae, df, if, it, be, rz, но",
    }.items()
    for word in listed(words)
}
