package importer

import (
	"strings"

	"cutplan/internal/importer/notation"
)

// field is what a column means. Most are a column of the table imported into.
type field string

// The fields that code refers to in more than one place.
const (
	fieldOrderNo   field = "order_no"
	fieldLine      field = "line"
	fieldCode      field = "code"
	fieldMaterial  field = "material"
	fieldLength    field = "length"
	fieldWidth     field = "width"
	fieldThickness field = "thickness"
	fieldQuantity  field = "quantity"
	fieldUnder     field = "under_pct"
	fieldOver      field = "over_pct"
	fieldRotate    field = "can_rotate"
	fieldDue       field = "due_date"
	fieldLabel     field = "label"
	fieldNotes     field = "notes"
	fieldStatus    field = "status"
	fieldUnit      field = "unit"

	// These have no column of their own in the table.
	fieldSize      field = "size"
	fieldTolerance field = "tolerance"
	fieldGrain     field = "grain"
	fieldFixed     field = "no_rotation"
	fieldEnabled   field = "enabled"
	fieldType      field = "type"
	fieldTrim      field = "trim"
	fieldIgnore    field = "ignore"

	// These become another field, by what else the file has.
	fieldHeight       field = "height"
	fieldDepth        field = "depth"
	fieldPosition     field = "position"
	fieldMaterialType field = "material_type"
)

// term lists the names of a field, as keys and in order of preference. A bar
// sets off names that yield to the earlier ones. The field's own name comes
// first without being listed.
type term struct {
	field field
	names string
}

const (
	materialNames = "materialcode materialname materialid mat nomedomaterial nomematerial nombredelmaterial nombrematerial " +
		"codigomaterial codigodomaterial materiau matiere nomdelamatiere nommatiere nomdumateriau codematiere werkstoff " +
		"materialbezeichnung materialnummer materiaprima"
	materialAliases = "materialdescription descricaodomaterial descripciondelmaterial board chapa tablero panneau platte decor dekor " +
		"profile perfil profil species"
	thicknessNames = "thick thk espessura esp espesor grosor epaisseur ep dicke starke staerke materialstarke | t e gauge"
	underNames     = "under unders underrun underpercent underdelivery undertolerance toleranceunder toleranceminus minustolerance " +
		"toleranciamenos toleranciainferior amenos tolerancemoins toleranceinferieure unterlieferung mindermenge"
	overNames = "over overs overrun overpercent overage overdelivery overtolerance toleranceover toleranceplus plustolerance " +
		"toleranciamais toleranciamas toleranciasuperior amais tolerancesuperieure uberlieferung ueberlieferung mehrmenge"
	toleranceNames = "tol qtytolerance quantitytolerance overunder underover tolerancia toleranz mengentoleranz"
	unitNames      = "units uom unitofmeasure unidade unidad unite einheit"
	grainNames     = "hasgrain grained graindirection graindir veio veios sentidodoveio fibra veta vetas sentidoveta sentidodelaveta " +
		"fil sensdufil maserung faserrichtung maserrichtung maserungsrichtung"
	quantityNames = "qty qnty quant copies qtyordered orderedqty orderqty orderquantity quantityordered orderedquantity qtyrequired " +
		"qtyreq numberrequired numberneeded demand quantidade qtd qtde qtdade cantidad cant ctd quantite qte menge anzahl anz stuckzahl stueckzahl bestellmenge"
	pieceNames = "count pcs pieces noofpieces numberofpieces noofparts numberofparts nooff pecas piezas uds unidades nb nbre " +
		"nombredepieces stuck stueck stk ordered"
)

var sharedTerms = []term{
	{fieldLength, "len lng lgth long comprimento comp compr largo longitud longueur lg lange laenge | c | l x"},
	{fieldWidth, "wid wdt wide breadth largura larg ancho anchura largeur breite | w b a y"},
	{fieldHeight, "ht hgt altura alt alto hauteur haut hohe hoehe | h"},
	{fieldDepth, "profundidade profundidad fondo profondeur tiefe | d"},
	{fieldThickness, thicknessNames},
	{fieldSize, "sizes dimensions dimension dims lxw lxwxt lengthxwidth format formato medida medidas dimensao dimensoes " +
		"dimensiones tamanho tamano taille cotes abmessung abmessungen mass masse grosse groesse lxb cxl"},
	{fieldUnit, unitNames},
	{fieldEnabled, "active include included includeinoptimization ativo habilitado activo actif active aktiv aktiviert"},
	{fieldMaterialType, "tipodematerial tipodomaterial tipomaterial typedematiere typematiere typedemateriau materialtyp materialart"},
	{fieldType, "tipo typ"},
}

var orderTerms = append([]term{
	{fieldOrderNo, "order ordernumber ordernr ordernum orderid orderref salesorder workorder pedido npedido nopedido ndopedido " +
		"ndepedido nodepedido numpedido numeropedido numerodopedido numerodepedido ordem orden commande ncommande nocommande " +
		"ndecommande nodecommande numerodecommande numerocommande cde auftrag auftragsnummer auftragsnr auftragnr bestellung " +
		"bestellnummer bestellnr | job jobno jobnumber po ponumber pono purchaseorder so wo op os kommission"},
	{fieldLine, "lineno linenumber orderline linha linea ligne nligne zeile"},
	{fieldPosition, "pos posnr posicao posicion item itemno"},
	{fieldMaterial, materialNames + " | " + materialAliases + " stock"},
	{fieldQuantity, quantityNames + " | " + pieceNames + " | q amount"},
	{fieldTolerance, toleranceNames},
	{fieldUnder, underNames},
	{fieldOver, overNames},
	{fieldRotate, "rotate rotation rotatable allowrotation allowrotate rotationallowed mayrotate canturn turn girar podegirar gira " +
		"giro rotacao rotacionar rotar puederotar puedegirar rotacion pivoter pivotable tourner rotationautorisee drehbar drehen drehung"},
	{fieldFixed, "oriented norotate fixed fixedorientation lockrotation orientationlocked naogirar norotar nichtdrehen"},
	{fieldGrain, grainNames},
	{fieldDue, "due deliverydate delivery deadline datedue requiredby requireddate daterequired neededby needby needdate dueby shipdate " +
		"entrega dataentrega datadeentrega prazo prazodeentrega fechaentrega fechadeentrega plazo vencimento vencimiento " +
		"livraison datelivraison datedelivraison echeance datedecheance delai liefertermin lieferdatum termin fallig " +
		"falligkeit falligkeitsdatum"},
	{"priority", "prio prioridade prioridad priorite prioritat prioritaet"},
	{"value", "profit unitvalue | valor valeur wert"},
	{"customer", "customername client clientname cliente kunde kundenname"},
	{fieldLabel, "partname name part piece designation peca nomedapeca nome funcao pieza nombre denominacion designacao designacion " +
		"nom libelle bezeichnung teil bauteil teilename benennung etiqueta etiquette itemname component panel panelname partlabel " +
		"description partdescription itemdescription desc descricao descripcion beschreibung product produto producto produit " +
		"article artikel | partno partnumber partcode partid itemcode reference ref referencia referenz code codigo sku mark repere id no nr n"},
	{fieldNotes, "note comment comments remark remarks memo obs observacao observacoes observacion observaciones nota notas " +
		"comentario comentarios remarque remarques commentaire commentaires bemerkung bemerkungen notiz notizen kommentar hinweis " +
		"| complemento complement subassembly assembly cabinet module modulo ambiente room group tags badges reporttags instancenames " +
		"info finish includeedgingthickness c1 c2 l1 l2 w1 w2 frontface backface"},
	{"outline", "polygon contour contorno kontur"},
	{fieldStatus, "state estado situacao statut etat"},
}, sharedTerms...)

// remarkStarts begin the names of columns on edging and machining, which go to the notes.
var remarkStarts = strings.Fields("edge edging band topband leftband bottomband rightband fita borda canto tapacanto chant kante umleimer note groov hole")

var stockTerms = append([]term{
	{fieldCode, "stockcode stockid sku codigo | id itemcode itemno partno artikelnummer artikelnr reference ref referencia label name " +
		"stock nome nom nombre designation bezeichnung item article artikel description descricao descripcion"},
	{fieldMaterial, materialNames + " | " + materialAliases},
	{fieldQuantity, quantityNames + " onhand qtyonhand quantityonhand sheetsonhand sheetsinstock instock stockqty estoque emestoque existencias enstock " +
		"bestand lagerbestand | available saldo disponivel disponible sheets bars chapas tableros panneaux platten " + pieceNames + " | q amount"},
	{"cost", "unitcost costpersheet sheetcost price unitprice pricepersheet sheetprice custo preco precounitario coste costo precio " +
		"preciounitario cout prix prixunitaire kosten preis stuckpreis einzelpreis"},
	{fieldTrim, "edgetrim trimming refilo refile refilado affranchissement delignage besaumung besaeumung randbeschnitt"},
	{"trim_left", "lefttrim"},
	{"trim_right", "righttrim"},
	{"trim_bottom", "bottomtrim"},
	{"trim_top", "toptrim"},
	{"is_offcut", "offcut remnant leftover scrap retalho sobra retal retazo chute rest reststuck"},
	{"location", "loc rack shelf warehouse local localizacao ubicacion almacen emplacement lagerort lagerplatz lager"},
}, sharedTerms...)

var materialTerms = []term{
	{fieldCode, "material " + materialNames + " codigo | id sku name nome nombre nom"},
	{"description", "desc descricao descripcion designation libelle beschreibung bezeichnung"},
	{"kind", "| type materialtype tipo typ art"},
	{fieldUnit, unitNames},
	{fieldThickness, thicknessNames},
	{"has_grain", "grain " + grainNames},
	{"objective", "objetivo objectif ziel"},
	{"kerf", "sawkerf kerfwidth blade bladewidth bladethickness cutwidth cutthickness serra espessuradaserra espessuradocorte " +
		"sierra espesordecorte anchodecorte traitdescie traitdecoupe lame epaisseurdelame schnittfuge schnittbreite sageblatt sageblattdicke"},
	{"stages", "estagios etapas etapes stufen"},
	{"first_cut", "primeirocorte primercorte premierecoupe ersterschnitt"},
	{"trim_cut", ""},
	{"max_parts", "knives facas cuchillas couteaux messer"},
	{"max_part_types", ""},
	{"max_strips", ""},
	{"uniform_strips", ""},
	{"max_open_stacks", "openstacks"},
	{"setup_sheets", ""},
	{fieldTolerance, toleranceNames},
	{fieldUnder, underNames},
	{fieldOver, overNames},
	{"book_height", "pakethohe"},
	{"min_offcut_length", ""},
	{"min_offcut_width", ""},
	{"offcuts_first", ""},
	{"horizon_days", "horizon horizonte horizont"},
	{"fill_ahead", ""},
	{"auto_release", ""},
	{"time_limit", ""},
}

// A size's name may carry one of these words, before or after it. The raw size
// is the one to cut, so it beats a plain name, which beats the finished size.
var (
	rawWords = strings.Fields("raw rough cut cutting saw blank gross bruto bruta brute brut enbruto embruto corte decorte docorte debit dedebit " +
		"coupe decoupe roh rohmass zuschnitt schnitt")
	finishedWords = strings.Fields("finished finish final finale net acabado acabada terminado liquido fini finie capable fertig fertigmass netto")
	neutralWords  = strings.Fields("part piece panel item sheet stock board bar dapeca peca dachapa depieza delapieza pieza delapiece teile teil platten")
)

// Words that may stand in any name without changing it, and the starts of German compounds that do the same.
var (
	fillerWords = notation.Words("of the in to de da do das dos del la las le les des du d em en der " +
		"part parts piece pieces item items peca pecas pieza piezas teile pcs " +
		"needed required requested wanted ordered planned souhaite souhaitee demandee commandee prevue requise " +
		"desejada prevista solicitada pedida requerida deseada necessaria necesaria gewunschter benotigte")
	stockFillerWords = notation.Words("stock estoque existencias lager available disponivel disponible sheet sheets bar bars chapa chapas " +
		"tablero tableros panneau panneaux platte platten per por par pro each current")
	fillerStarts = strings.Fields("artikel teile bauteil wunsch soll")
)

// meaning is a field, and how well a name stands for it.
type meaning struct {
	field field
	// A column of a lower tier beats one of a higher, and within a tier the lower place wins.
	tier, place int
}

const (
	mappedTier = -10
	rawTier    = -1
	// tierStep leaves room between the tiers of a term for qualified names.
	tierStep = 3
)

var vocabularies = map[Kind]map[string]meaning{
	Orders:    vocabulary(orderTerms),
	Stock:     vocabulary(stockTerms),
	Materials: vocabulary(materialTerms),
}

func vocabulary(terms []term) map[string]meaning {
	names := map[string]meaning{}
	for _, t := range terms {
		tier := 0
		for place, name := range strings.Fields(notation.Key(string(t.field)) + " " + t.names) {
			if name == "|" {
				tier += tierStep
			} else if _, taken := names[name]; !taken {
				names[name] = meaning{t.field, tier, place}
			}
		}
	}
	return names
}

// Fields lists what a column of this kind of file can be mapped to.
func Fields(kind Kind) []string {
	var names []string
	for _, t := range map[Kind][]term{Orders: orderTerms, Stock: stockTerms, Materials: materialTerms}[kind] {
		switch t.field {
		case fieldHeight, fieldDepth, fieldPosition, fieldMaterialType:
		default:
			names = append(names, string(t.field))
		}
	}
	return append(names, string(fieldIgnore))
}

func (f field) isSize() bool {
	switch f {
	case fieldLength, fieldWidth, fieldHeight, fieldDepth, fieldThickness, fieldSize:
		return true
	}
	return false
}

// Values that columns take, in the same five languages.
var (
	totalWords = notation.Words("total totals totais totales totaux subtotal soustotal grandtotal totalgeral totalgeneral sum soma suma " +
		"somme summe gesamt gesamtsumme zwischensumme")

	// Categories of material, as design programs export them.
	uncutTypes = notation.Words("hardware inputhardware edgebanding edgeband edging inputedging banding labour labor inputlabour " +
		"otheritems otheritem group quincaillerie accessoire accessoires bandedechant chant ferragem ferragens acessorio acessorios " +
		"fitadeborda orla herraje herrajes ferreteria accesorio accesorios tapacanto tapacantos canto cantos " +
		"beschlag beschlage zubehor kantenband umleimer")
	barTypes = notation.Words("dimensional barre barra stangenware stange")
	cutTypes = notation.Words("sheetgoods sheetgood solidwood veneer roughlumber dimensionedlumber undefined panneau boismassif placage " +
		"painel chapa madeiramacica tablero panel maderamaciza plattenwerkstoff plattenmaterial platte massivholz furnier")

	statusWords = choices(map[string]string{
		"open":      "open new aberto abierto ouvert ouverte offen",
		"on_hold":   "onhold hold emespera suspenso enespera enattente gesperrt",
		"cancelled": "cancelled canceled cancelado anulado annule annulee storniert",
		"closed":    "closed fechado cerrado cloture cloturee ferme geschlossen erledigt",
	})
	priorityWords = choices(map[int64]string{
		-1: "low baixa baja basse niedrig",
		0:  "normal medium media normale moyenne mittel",
		1:  "high alta haute hoch",
		2:  "urgent rush urgente dringend eilig",
	})
	kindWords = choices(map[string]string{
		"sheet":  "sheet sheets sheetgoods sheetgood panel board 2d chapa painel tablero panneau plaque platte",
		"linear": "linear bar bars profile tube reel 1d dimensional barra perfil lineal barre lineaire profil stange stangenware",
	})
	objectiveWords = choices(map[string]string{
		"relative_waste": "relativewaste", "waste": "waste", "sheets": "sheets", "cost": "cost", "value": "value",
	})
	firstCutWords = choices(map[string]string{
		"length": "length comprimento largo longueur lange", "width": "width largura ancho largeur breite", "any": "any either",
	})
	unlimitedWords = notation.Words("unlimited infinite inf infinity ∞ * ilimitado illimite unbegrenzt")
)

func choices[T comparable](lists map[T]string) map[string]T {
	words := map[string]T{}
	for value, list := range lists {
		for _, word := range strings.Fields(list) {
			words[word] = value
		}
	}
	return words
}
