"""The words that headings are made of, by what they mean. All are folded: lower case, no accents."""

# Replaced before a heading is split into words.
PHRASES = {
    r"\b(de|todos|por|con|en) los\b": "de",
    r"\blengths? of stay\b": "los",
    r"\b(bed|patient|inpatient|hospital) days\b": "beddays",
    r"\bcase ?mix( index)?\b|\bindice (de )?(case ?mix|casuistic[ao]|complejidad)\b": "cmi",
    r"\bunidades (de )?(complejidad|produccion|peso)( hospitalaria)?\b": "uch",
    r"\bweighted (cases|discharges|units)\b": "uch",
    r"\baltas (ponderadas|ajustadas por peso)\b": "uch",
    r"\bgrupos? relacionados? (por|con|de) (el )?diagnosticos?\b|\bdiagnos[it]\w* related groups?\b": "grd",
    r"\bcategoria (diagnostica( mayor)?|mayor diagnostica|mayor)\b|\b(major )?diagnostic category\b": "cdm",
    r"\b(severity of illness)\b": "soi",
    r"\betiquetas de fila\b|\brow labels\b|\brotulos de fila\b": "rowlabels",
    r"\bservice line\b|\bunidad (de gestion )?clinica\b": "service",
    r"\bservicio medico\b|\bmedical (service|specialty)\b": "servicio",
    r"\bm q\b|\bq m\b|\bm s\b(?! drg)|\bmed(ic\w+)? (o |or )?(quir|surg)\w*": "medsurg",
    r"\b(quir|surg)\w* (o |or )?med(ic\w+)?$": "medsurg",
    r"\b(fecha (y )?hora|date (and )?time)\b": "fecha",
    r"\bno quirurgic\w+|\bnon ?surgical\b": "medical",
    r"\b(est|estancia|e|peso|pes|p) (m|med)\b(?= (med|quir)\w*|$)": r"\1 media",
    r"\be (m|media)\b": "estancia media",
    r"\bcost weights?\b": "weight",
    r"\bbirth ?weight\b|\bpeso (de )?nacimiento\b": "kg",
    r"\bp (media|medio)\b": "peso medio",
    r"\bfe? (de )?(?=alta|ing|fin|ini|sal|ent)": "fecha ",
    r"\b(por|per) (altas?|caso|episodio|proceso|paciente|case|discharge|patient)\b": "media",
    r"\b(cuenta|recuento|count) (de|of) .*": "altas",
    # The RAE-CMBD's fields, where they do not part into known words.
    r"\bfec(ini|fin) ?cont\b": r"fecha \1",
    r"\bcen ?san\b": "centro",
    r"\btip ?(cont|visita|alt)\b|\breg ?fin\b|\bpais ?nac\b": "regimen",
    r"\bcont ?asis\w*|\bcontinuidad asistencial\b": "regimen",
    r"\b[dpcm] ?\d\d?$|\bpoa ?\w*( \d+)?$": "diagnostico",
    r"\b(alta|sarrera) data\b": r"fecha \1",
    r"\bbatez ?beste(ko)?\b": "media",
    r"\balta kopurua\b": "altas",
    r"\bfinal rule\b|\b\d+ cap applied\b": "",
    r"\b(v|version) ?\d+( \d\b)?": "",
}

_WORDS = {
    "service": "servicio servicios serv srv svc servei servizo service services specialty speciality"
    " especialidad especialidades especialitat department departamento dept dpto ugc zerbitzua zerbitzu"
    " zerbitzuak serveis servizos especialitats especialidade espezialitatea departament",
    "unit": "unidad unit seccion section gfh division area clinic unitat seccio unidade unitatea atala secc",
    "drg": "grd grds drg drgs gdr msdrg aprdrg apdrg",
    "type": "tipo tip tipus type kind clase class naturaleza caracter partition particion tipologia mota"
    " particio",
    "medsurg": "medsurg mq",
    "severity": "severidad sev severity soi gravedad severitat gravetat severidade gravidade larritasuna",
    "category": "cdm mdc",
    "count": "altas altes egresos dschrgs discharges casos cases episodios episodis episodes pacientes"
    " patients procesos claims separations spells encounters hospitalizaciones frecuencia frequency freq"
    " volumen volume cantidad quantity qty count recuento contactos altak kasuak pacients doentes",
    "admissions": "ingresos ingressos admissions admits actividad activity",
    "number": "n no num nro numero number nr nbr kopurua",
    "weight": "peso pes weight wt wgt rw ponderacion complejidad pisua pisu complexitat complexidade",
    "weights": "pesos weights",
    "mean_weight": "cmi pm icm",
    "total_weight": "uch uchs uph puntos",
    "stay": "estancia est estada estadia los stay duracion duration egonaldia egonaldi durada",
    "stays": "estancias estades estadias stays beddays egonaldiak",
    "days": "dias dies days noches nights egunak",
    "mean_stay": "em alos amlos",
    "mean": "media medio medias medios mitja mitjana mitjans promedio prom mean average avg arithmetic"
    " aritmetica relativo relatiu relative unitario",
    "total": "total totales totals tot suma sum acumulado acumuladas acumulados acumulada totais guztira"
    " osoa",
    "date": "fecha fec fech date dt data dia datetime dttm dtm timestamp",
    "admission": "ingreso ing ingr ingres inicio ini entrada admission admit admitted adm start admision in"
    " inici sarrera",
    "discharge": "alta alt fin salida discharge discharged disch dischg dsch dschg dis end egreso out fi",
    "year": "ano anio anyo any year ejercicio periodo period fy yr exercici exercicio urtea urte ekitaldia"
    " periode",
    "month": "mes meses mesos month hilabetea hila trimestre quarter hiruhilekoa semestre cuatrimestre",
    "hospital": "hospital centro centre facility provider hosp ospitalea ospitale zentroa sede seu",
    "name": "descripcion descripcio desc descr description nombre nom name literal titulo title denominacion"
    " texto definition descricion nome izena deskribapena",
    "code": "codigo cod codi code clave id cd kodea",
    "labels": "rowlabels",
    "medical": "medico medica medicos medicas medical med mediques medics medic medikoa medikoak",
    "surgical": "quirurgico quirurgica quirurgicos quirurgicas quirurgiques quirurgics surgical surg quir qx"
    " quirurgic cirurxico cirurxica cirurxicos cirurxicas kirurgikoa kirurgikoak",
    # A column of these means that each row is one discharge.
    "patient": "historia nhc hc cip cipa tis dni nif nuhsa paciente patient episodio episode caso case"
    " registro record mrn encounter account nacimiento birth dob identificador nuhc sip nass ssn apellidos"
    " apellido surname asegurado beneficiario pacient doente cognoms apelidos abizenak fecnac",
    # These may describe one patient, or split a summary.
    "trait": "sexo sex gender edad age sexe edat idade sexua adina",
    # These describe a discharge, and cannot be its hospital.
    "detail": "financiacion financiador garante aseguradora regimen payer insurance procedencia origen"
    " referencia municipio muni provincia postal cp zip pais residencia domicilio zona salud diagnostico"
    " diagnosticos diag dx diagnosis procedimiento procedimientos procedure cie icd doctor facultativo"
    " cirujano physician cama planta habitacion ward room lateralidad anestesia estado status observaciones"
    " notas",
    # Words that make a figure something else: a part, a benchmark, a plan, money.
    "other": "porcentaje pct percent percentage tasa rate ratio variacion var diferencia dif diff desviacion"
    " desv std sd iema iemac if mediana median geometric geometrica gmlos min max minima maxima minimo"
    " maximo esperada esperadas esperado expected estandar standard norma benchmark objetivo target"
    " previstas prevista previsto pactadas pactado pactada planned anterior previous prior evitables"
    " preoperatoria preop preoperatorias prequirurgica postoperatoria uci icu urgentes urgente urgencias"
    " programadas programados elective emergency exitus fallecidos deaths reingresos readmissions outliers"
    " extremos inliers depurada depuradas nacer nacido neonato rn gramos kg importe coste costes cost costs"
    " charge charges precio price tarifa payment payments euros eur mortalidad mortality rom riesgo risk"
    " hombres mujeres male female intervencion traslado traslados corte inferior superior trim camas beds"
    " motivo circunstancia destino hora time",
    # Words that change nothing.
    "": "de del la el al a en y of the and on at by for por per apr ap ms ir cms espanol espana spanish sns"
    " valor value values valores nivel level grado contacto hospitalizacion hospitalaria hospitalarias"
    " hospitalario inpatient ip responsable clinico clinica clinical final real reales realizadas observada"
    " observado observadas actual bruta brutas global general anual annual fiscal agrupado grupo group"
    " proceso datos atendidos atendidas causadas indicador asignado assigned cmbd d generadas hospitalizados"
    " ingresados nacional sanitario sanitari recodificado recodificada l da do das dos",
}
CONCEPTS = {word: concept for concept, words in _WORDS.items() for word in words.split()}
