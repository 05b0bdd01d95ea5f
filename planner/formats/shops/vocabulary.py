"""The words of orders and routings, in the languages that Planner recognises. The better header comes first."""

from planner.formats.tables.words import listed

HEADERS = {
    "order": listed("""
        production order, prod order, prod order no, manufacturing order, work order, works order, shop order, order,
        order no, order number, order id, order #, job, job no, job number, job id, job #, wo, mo, wo no, mo no,
        sales order, so, orders, aufnr, fertigungsauftrag, produktionsauftrag, auftrag, auftragsnummer, auftragsnr,
        fa, fa-nr, of, n° of, ordre de fabrication, ordre, commande, n° commande, orden de fabricación,
        orden de producción, orden de trabajo, orden, ot, pedido, ordem de produção, ordem de fabrico, ordem, encomenda,
        ordine di produzione, ordine, commessa, odp, odl, productieorder, werkorder, ordernummer, ordernr, opdracht,
        zlecenie, nr zlecenia, zamówienie, zakázka, výrobní příkaz, objednávka, tillverkningsorder, tilaus, rendelés,
        comandă, iş emri, sipariş, заказ, номер заказа, замовлення, 工单, 工单号, 订单, 订单号, 生产订单, 工單, 訂單,
        製造オーダー, オーダー, 製番, 注文, 注文番号, 受注番号, 指図, 주문, 주문번호, 오더, 작업지시, lot no, lot"""),
    "product": listed("""
        product, product code, product no, product id, part number, part no, part, item no, item number, item code,
        item, sku, article, material, material number, matnr,
        bill of material, product name, artikelnummer, artikelnr, artikel, produkt,
        teil, teilenummer, sachnummer, erzeugnis, materialnummer, produit, référence, réf, pièce, code article,
        producto, artículo, referencia, pieza, produto, artigo, peça, prodotto, articolo, codice articolo, onderdeel,
        wyrób, indeks, artykuł, výrobek, díl, tuote, termék, produs, ürün, parça, изделие, продукт, деталь,
        номенклатура, артикул, виріб, 产品, 物料, 物料编码, 料号, 品名, 產品, 料號, 製品, 品目, 品番, 제품, 품목,
        품번"""),
    "quantity": listed("""
        quantity, qty, order quantity, order qty, lot size, pieces, pcs, units, amount, menge, auftragsmenge, stückzahl,
        losgröße, sollmenge, stück, quantité, qté, cantidad, cant, unidades, piezas, quantidade, qtd, qtde, quantità,
        q.tà, pezzi, hoeveelheid, aantal, ilość, množství, kvantitet, antal, määrä, mennyiség, cantitate, miktar, adet,
        количество, кол-во, кількість, 数量, 數量, 수량"""),
    "due": listed("""
        due date, due, delivery date, delivery, deadline, required date, need date, need by, promised date, promised,
        ship date, requested date, liefertermin, lieferdatum, termin, endtermin, fälligkeit, fällig, eckendtermin,
        wunschtermin, échéance, date d'échéance, date de livraison, livraison, délai, date besoin, fecha de entrega,
        entrega, vencimiento, plazo, data de entrega, prazo, data di consegna, consegna, scadenza, leverdatum,
        vervaldatum, termin realizacji, data dostawy, leveransdatum, toimituspäivä, határidő, termen, teslim tarihi,
        срок, дата отгрузки, термін, 交期, 交货日期, 交貨日期, 納期, 납기, 납기일"""),
    "release": listed("""
        release date, release, released, earliest start, not before, available from, freigabe, freigabedatum,
        frühester start, eckstarttermin, starttermin, lancement, date de lancement, début au plus tôt, liberación,
        fecha de lanzamiento, lanzamiento, liberação, rilascio, data di rilascio, vrijgave, uwolnienie, uvolnění,
        дата запуска, 下达日期, 投产日期, 着手日, 投入日, 착수일"""),
    "material": listed("""
        material date, material available, material ready, material arrival, materialtermin, material verfügbar,
        date matière, fecha material, data materiale, дата материала, 到料日期, 齐套日期, 材料入荷日, material"""),
    "priority": listed("""
        priority, prio, urgency, priorität, priorité, prioridad, prioridade, priorità, prioriteit, priorytet, priorita,
        prioritet, öncelik, приоритет, 优先级, 優先級, 優先度, 우선순위"""),
    "after": listed("""
        after, after order, waits for, depends on, predecessor, predecessors, vorgänger, nach auftrag, wartet auf,
        après, prédécesseur, después de, depende de, predecesor, dopo, poprzednik, после, 前置订单, 先行オーダー"""),
    "status": listed("""
        status, state, finished, done, completed, zustand, erledigt, statut, état, estado, situação, stato, stan, stav,
        durum, статус, состояние, 状态, 狀態, 状態, ステータス, 상태"""),
    "operation": listed("""
        operation no, operation number, op no, op #, oper no, step no, seq, sequence, op seq, operation, op, oper, step,
        vornr, vorgangsnummer, arbeitsgang nr, ag-nr, avo, afo, arbeitsfolge, arbeitsgang, ag, vorgang, folge, schritt,
        n° opération, séquence, phase, étape, secuencia, operación, paso, sequência, operação, etapa, sequenza, fase,
        operazione, volgnummer, bewerking, stap, nr operacji, operacja, krok, operace, steg, vaihe, művelet, operație,
        sıra, operasyon, номер операции, операция, операція, 工序号, 工序, 工順, 工程番号, 工程, 공정번호, 공정, pos,
        position"""),
    "description": listed("""
        operation description, operation name, op description, description, beschreibung, bezeichnung, kurztext,
        désignation, libellé, descripción, descrição, descrizione, omschrijving, opis, popis, beskrivning, açıklama,
        описание, 工序名称, 描述, 工程名, 공정명, process, task, activity, tätigkeit, operation, step, arbeitsgang,
        vorgang, phase, operación, operação, operazione, fase, bewerking, operacja, operace, operasyon, операция, 工序,
        工程, 공정"""),
    "machine": listed("""
        machine, machines, machine name, machine id, machine no, eligible machines, equipment, maschine, maschinen,
        anlage, máquina, máquinas, macchina, macchine, maszyna, stroj, maskin, kone, gép, utilaj, makine, tezgah,
        станок, оборудование, верстат, 设备, 机器, 机台, 設備, 機台, 機械, 설비, 기계, resource, resources, workstation,
        station, ressource, recurso, risorsa, zasób, resurs, ресурс, 资源"""),
    "centre": listed("""
        work centre, work center, work centres, work centers, work center no, wc, machine group, cell, line, arbpl,
        arbeitsplatz, arbeitsplätze, maschinengruppe, poste de charge, poste de travail, poste, centre de charge,
        centre de travail, centro de trabajo, puesto de trabajo, puesto, centro de trabalho, posto de trabalho, posto,
        centro di lavoro, cdl, reparto, werkplek, werkcentrum, bewerkingsplaats, stanowisko, gniazdo, pracoviště,
        arbetsplats, arbetscenter, iş merkezi, рабочий центр, 工作中心, 作業区, 作業場, 작업장"""),
    "alternative": listed("""
        alternative, alternatives, alternative machine, alternative machines, alternate machine, alt machine,
        alternative work centre, alternate work center, ausweichmaschine, alternativmaschine, ausweicharbeitsplatz,
        machine alternative, poste de remplacement, máquina alternativa, alternativa, macchina alternativa, 替代设备,
        代替設備"""),
    "setup": listed("""
        setup, setup time, changeover, changeover time, rüstzeit, rüsten, tr, umrüstzeit, réglage, temps de réglage,
        préparation, preparación, preparação, attrezzaggio, piazzamento, insteltijd, omsteltijd, przezbrojenie, tpz,
        seřízení, ställtid, hazırlık, наладка, тпз, 准备时间, 段取り, 段取時間, 준비시간"""),
    "per_piece": listed("""
        time per piece, cycle time, cycle, unit time, piece time, takt time, stückzeit, te, zykluszeit, taktzeit,
        einzelzeit, temps unitaire, temps de cycle, tiempo unitario, tiempo de ciclo, tempo unitário, tempo ciclo,
        stuktijd, cyclustijd, czas jednostkowy, tj, kusový čas, stycktid, birim süre, штучное время, тшт, 单件工时,
        节拍, サイクルタイム, 사이클타임"""),
    "rate": listed("rate, run rate, output rate, leistung, cadence, cadencia, cadenza, wydajność, производительность"),
    "run": listed("""
        run time, run, processing time, machine time, operation time, standard time, bearbeitungszeit, laufzeit,
        maschinenzeit, vorgabezeit, temps opératoire, temps d'exécution, temps d'usinage, tiempo de proceso,
        tiempo de ejecución, tempo de processamento, tempo di lavorazione, bewerkingstijd, czas obróbki, işlem süresi,
        время обработки, 加工时间, 加工時間, 作業時間, 工时, 가공시간, time, minutes, hours, zeit, minuten, temps,
        tiempo, tempo, tijd, czas, tid, süre, время, 时间, 時間, 시간"""),
    "per_lot": listed("""
        time per lot, lot time, batch time, fixed time, total time, duration, chargenzeit, fixzeit, gesamtzeit, dauer,
        temps fixe, durée, tiempo fijo, duración, duração, durata, duur, длительность"""),
    "unit": listed("time unit, unit, uom, zeiteinheit, einheit, unité, unidad, unidade, unità, eenheid, 单位, 単位"),
    "setters": listed("""
        setter, setters, setup operator, setup operators, setup by, setup crew, setup labour, setup labor, einrichter,
        rüster, rüstpersonal, régleur, preparador, ajustador, attrezzista, insteller, ustawiacz, seřizovač, наладчик,
        调机员, 段取り担当"""),
    "operators": listed("""
        operator, operators, run operator, labour, labor, crew, skill, role, team, worker, workers, staff, employee,
        bediener, werker, mitarbeiter, personal, qualifikation, rolle, opérateur, opérateurs, personnel, compétence,
        operario, operarios, operador, operadores, operatore, operatori, medewerker, pracownik, obsluha, operatör,
        оператор, рабочий, 操作员, 人员, 作業者, 작업자"""),
    "group": listed("""
        changeover group, setup group, setup family, setup code, family, product family, group, rüstgruppe,
        rüstfamilie, familie, gruppe, famille, groupe, familia, grupo, famiglia, gruppo, groep, rodzina, grupa, skupina,
        группа, 换型组, 段取りグループ, colour, color, farbe, programme, program, recipe"""),
    "wait": listed("""
        wait, wait time, waiting time, wait after, move time, transport time, cooling time, drying time, lag,
        liegezeit, wartezeit, übergangszeit, transportzeit, attente, temps d'attente, espera, tiempo de espera, attesa,
        wachttijd, oczekiwanie, čekání, väntetid, bekleme, ожидание, пролеживание, 等待时间, 待ち時間, 대기시간"""),
    "transfer_batch": listed("""
        transfer batch, transfer quantity, transfer qty, transfer lot, send-ahead quantity, overlap quantity,
        weitergabemenge, transportlos, lot de transfert, lote de transferencia, lotto di trasferimento,
        partia transportowa, передаточная партия, 转移批量"""),
    "actual_start": listed("""
        actual start, started, started on, ist-start, ist-beginn, début réel, inicio real, inizio effettivo,
        фактическое начало, 实际开始, 実績開始"""),
    "actual_finish": listed("""
        actual finish, actual end, finished on, ist-ende, fin réelle, fin real, fim real, fine effettiva,
        фактическое окончание, 实际完成, 実績終了"""),
    "made": listed("""
        quantity done, qty done, done qty, completed qty, qty completed, quantity completed, good qty, produced, made,
        gutmenge, istmenge, rückgemeldet, quantité réalisée, cantidad producida, quantità prodotta, выполнено, 完成数量,
        実績数"""),
    "shifts": listed("""
        shifts, shift, shift pattern, shift model, working hours, working time, calendar, schedule, availability,
        schichten, schicht, schichtmodell, arbeitszeit, arbeitszeiten, kalender, horaires, horaire, équipes, équipe,
        calendrier, turnos, turno, horario, calendario, turni, orario, ploegen, ploeg, diensten, werktijden, rooster,
        zmiany, zmiana, směny, směna, skift, vuorot, műszak, vardiya, vardiyalar, смены, смена, график, 班次, 班制,
        工作时间, シフト, 稼働時間, 勤務, 교대, 근무시간, hours"""),
    "days": listed(
        "days, weekdays, working days, tage, wochentage, jours, días, giorni, dagen, dni, дни, 工作日, 曜日"
    ),
    "from": listed("""
        from, from group, start, start time, start date, begin, von, beginn, anfang, de, début, desde, inicio, da,
        dalle, inizio, van, od, z, från, с, из, начало, 从, 开始, 開始"""),
    "to": listed("""
        to, to group, end, end time, end date, finish, until, nach, bis, ende, à, vers, fin, hasta, fim, até, para,
        alle, fine, naar, tot, einde, do, na, till, до, на, конец, окончание, 到, 结束, 終了"""),
    "count": listed("""
        count, headcount, # machines, no of machines,
        people, persons, number of machines, available, anzahl, personen, nombre, effectif, personas,
        pessoas, persone, liczba, počet, численность, 人数, 台数, 인원, number, número"""),
    "capacity": listed("""
        capacity, batch capacity, batch size, kapazität, chargengröße, capacité, capacidad, capacidade, capacità,
        capaciteit, pojemność, kapacita, kapasite, вместимость, 容量"""),
    "type": listed("type, machine type, kind, batch, typ, art, charge, tipo, soort, rodzaj, тип, 类型, 種類"),
    "name": listed("""
        name, id, code, no, nr, reference,
        number, nummer, nom, nombre, nome, naam, nazwa, název, namn, código, codice, número,
        numéro, ad, название, наименование, номер, код, 名称, 编号, 名前, 番号, 이름"""),
}

STEMS = {
    "rate": listed("per hour, pro stunde, je stunde, par heure, por hora"),
    "setters": listed("setter, einrichter, régleur"),
    "group": listed("family, famili, famille, group, gruppe, grupo"),
    "setup": listed("""
        setup, set hours, set hrs, set min, changeover, rüstzeit, rüst, ruest, umrüst, réglage, préparat, preparac,
        preparaz, attrezz, instel,
        omstel, przezbr, przygotow, seříz, příprav, ställ, asetus, hazırlık, ayar, наладк, подготов, налагод, 准备,
        準備, 换型, 换模, 调机, 段取, 준비, 셋업"""),
    "per_piece": listed("""
        per piece, per unit, per part, per item, cycle, stückzeit, stueckzeit, zyklus, unitaire, unitario, ciclo,
        stuktijd, jednostk, kusový, stycktid, birim, штучн, 单件, 單件, 每件, 個当, 個あたり, 개당"""),
    "wait": listed("wait, liege, warte, attente, espera, attesa, wacht, ожидан, 等待"),
    "transfer_batch": listed("transfer, weitergabe"),
    "per_lot": listed("per lot, per batch, je los, pro los, je charge, par lot, por lote, duration, dauer"),
    "run": listed("run, process, bearbeitung, laufzeit, usinage, proceso, lavorazion, obróbk, обработк, 加工"),
    "material": listed("material, matière, matériau"),
    "release": listed("release, earliest, freigabe, frühest, lancement, liberac, lanzam, rilascio, vrijgave, запуск"),
    "due": listed("""
        due, deliver, deadline, required, promis, liefer, termin, fällig, livraison, échéance, entrega, consegna, lever,
        dodání, teslim, срок, 交期, 交货, 納期, 납기"""),
    "quantity": listed("qty, quantit, menge, cantidad, quantidade, aantal, ilość, množství, miktar, количеств, 数量"),
    "priority": listed("prio, приоритет"),
    "status": listed("status, statut, estado, stato"),
    "shifts": listed("shift, schicht, horaire, horario, turno, turni, ploeg, zmian, směn, vardiya, смен, 班"),
    "alternative": listed("altern, ausweich"),
    "machine": listed(
        "machine, maschine, máquina, macchin, maszyn, maskin, makine, resource, станок, 设备, 設備, 설비"
    ),
    "centre": listed(
        "work cent, work ctr, wrk ctr, arbeitsplatz, poste, centro, stanowisk, pracovišt, центр, 工作中心"
    ),
    "description": listed("descri, beschreib, bezeichn, omschrijv"),
    "operators": listed("operator, opérateur, operario, operador, bediener"),
    "operation": listed(
        "operat, operac, operaz, op, opr, seq, step, arbeitsgang, vorgang, bewerking, операц, 工序, 工程"
    ),
    "order": listed("""
        order, job, auftrag, ordre, commande, orden, pedido, ordem, ordine, commessa, zlecen, zakázk, sipariş, emri,
        заказ, 订单, 工单, 訂單, 注文, オーダ, 주문"""),
    "product": listed(
        "product, part, item, artikel, article, produ, prodotto, artícul, wyrob, ürün, издел, 产品, 製品"
    ),
}
"""Where the stems of two fields match a header, the earlier field is tried first."""

TITLES = {
    "orders": (*STEMS["order"], *listed("aufträge, órdenes, ordens, ordini, demand, zamów")),
    "machines": (*STEMS["machine"], *STEMS["centre"], *listed("arbeitsplätze, stroje, оборудован, станки, 机器")),
    "operators": (*STEMS["operators"], *HEADERS["operators"], *listed("people, setter")),
}
"""Parts of the names of sheets and files."""

PIECE = listed("""
    piece, pieces, pc, pcs, unit, units, part, parts, item, each, ea, stück, stueck, stk, st, teil, teile, einheit,
    pce, unité, u, pieza, piezas, pza, unidad, unidades, ud, uds, peça, peças, pç, un, unidade, pezzo, pezzi, pz, stuk,
    stuks, szt, sztuka, sztukę, sztuk, ks, kus, styck, kpl, db, buc, adet, parça, шт, штуку, деталь, 件, 个, 個, 개""")
PER = listed("per, je, pro, par, por, al, all, à, na, za, на, в, за")

FINISHED = listed("""
    finished, done, complete, completed, closed, shipped, delivered, teco, cnf, fertig, erledigt, abgeschlossen,
    beendet, geliefert, terminé, terminée, soldé, clôturé, fini, terminado, terminada, cerrado, cerrada, finalizado,
    finalizada, completado, concluído, concluída, encerrada, completato, chiuso, finito, gereed, klaar, afgerond,
    zakończone, gotowe, hotovo, dokončeno, klar, tamamlandı, завершен, выполнен, готово, закрыт, 完成, 已完成, 完工,
    完了, 완료""")
CANCELLED = listed("""
    cancelled, canceled, deleted, storniert, gelöscht, annulé, annulée, cancelado, cancelada, anulado, annullato,
    geannuleerd, anulowane, zrušeno, iptal, отменен, 取消, 已取消, キャンセル, 취소""")
RUNNING = listed("""
    running, started, in progress, in process, under way, wip, in arbeit, begonnen, angefangen, gestartet, läuft,
    en cours, démarré, en curso, en proceso, iniciado, em andamento, em curso, in corso, in lavorazione, bezig, gestart,
    w toku, w trakcie, probíhá, pågår, в работе, 进行中, 生产中, 作業中, 진행중""")
URGENCIES = (
    listed("rush, urgent, hot, critical, very high, eilig, eil, dringend, urgente, spoed, pilne, срочно, 紧急, 特急"),
    listed("high, hoch, haute, élevée, alta, alto, hoog, wysoki, vysoká, hög, yüksek, высокий, 高, 높음, a"),
    listed("normal, medium, standard, mittel, normale, moyenne, media, normaal, średni, обычный, средний, 中, 普通, b"),
    listed("low, niedrig, gering, basse, faible, baja, baixa, bassa, laag, niski, nízká, låg, düşük, низкий, 低, c"),
)
BATCH = listed("""
    batch, oven, furnace, kiln, autoclave, charge, ofen, four, lot, lote, lotto, horno, forno, piec, pec, ugn, печь, 炉,
    バッチ""")

DAYS = tuple(
    map(
        listed,
        (
            "monday, tuesday, wednesday, thursday, friday, saturday, sunday",
            "montag, dienstag, mittwoch, donnerstag, freitag, samstag, sonntag",
            "lundi, mardi, mercredi, jeudi, vendredi, samedi, dimanche",
            "lunes, martes, miércoles, jueves, viernes, sábado, domingo",
            "l, m, x, j, v, s, d",
            "segunda, terça, quarta, quinta, sexta, sábado, domingo",
            "lunedì, martedì, mercoledì, giovedì, venerdì, sabato, domenica",
            "maandag, dinsdag, woensdag, donderdag, vrijdag, zaterdag, zondag",
            "poniedziałek, wtorek, środa, czwartek, piątek, sobota, niedziela",
            "pn, wt, śr, cz, pt, sb, nd",
            "pon, wt, śr, czw, pt, sob, niedz",
            "pondělí, úterý, středa, čtvrtek, pátek, sobota, neděle",
            "måndag, tisdag, onsdag, torsdag, fredag, lördag, söndag",
            "mandag, tirsdag, onsdag, torsdag, fredag, lørdag, søndag",
            "maanantai, tiistai, keskiviikko, torstai, perjantai, lauantai, sunnuntai",
            "pazartesi, salı, çarşamba, perşembe, cuma, cumartesi, pazar",
            "pzt, sal, çar, per, cum, cmt, paz",
            "пн, вт, ср, чт, пт, сб, вс",
            "понедельник, вторник, среда, четверг, пятница, суббота, воскресенье",
            "一, 二, 三, 四, 五, 六, 日",
            "月, 火, 水, 木, 金, 土, 日",
            "월, 화, 수, 목, 금, 토, 일",
        ),
    )
)
"""A week in each language. Its days are known by their first letters."""
EVERY_DAY = listed("daily, every day, all week, täglich, tous les jours, diario, todos los días, ежедневно, 每天, 毎日")
UNTIL = ("to", "through", "thru", "bis", "au", "à", "a", "al", "às", "até", "alle", "tot", "t/m", "do", "до", "по")
USUAL_SHIFTS = {
    ("06:00", "14:00"): listed("""
        early, morning, früh, frühschicht, matin, mañana, manhã, mattina, mattino, ochtend, vroeg, ranna, ranní,
        早班"""),
    ("14:00", "22:00"): listed("""
        late, afternoon, evening, spät, spätschicht, après-midi, soir, tarde, pomeriggio, middag, laat, odpolední,
        中班"""),
    ("22:00", "06:00"): listed("night, nacht, nachtschicht, nuit, noche, noite, notte, nocna, noční, natt, 夜班, 夜勤"),
    ("08:00", "16:00"): listed("day, days, tag, tagschicht, jour, journée, día, giorno, giornata, dag, 白班, 日勤"),
}
"""The hours of shifts that are only named, where no table defines them."""
COUNTED_SHIFTS = tuple(
    map(listed, ("one, single, ein, einschicht, un", "two, double, zwei, zweischicht, deux, dos", "three, dreischicht"))
)
