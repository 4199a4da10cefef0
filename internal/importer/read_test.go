package importer

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lenient takes any material, and has one for rows that name none.
var lenient = Options{CreateMaterials: true, Material: "ANY"}

// readFile reads a file as an import into a database with these materials would.
func readFile(kind Kind, content string, options Options, known ...store.MaterialRow) *Result {
	result := openTable(kind, "list.csv", strings.NewReader(content), options).read(newCatalog(known))
	numberLines(result.Orders, nil, true)
	codeStock(result.Stock, nil)
	return result
}

// describe gives the errors if there are any, or else some columns of the rows.
func describe(result *Result, columns string) string {
	var lines []string
	for _, remark := range result.Errors {
		lines = append(lines, "error: "+remark.String())
	}
	if lines == nil {
		shown := *result
		shown.given = strings.Fields(columns)
		_, rows := shown.Preview(result.Count())
		for _, row := range rows {
			lines = append(lines, strings.Join(row[1:], "|"))
		}
	}
	return strings.Join(lines, "; ")
}

// readCase is a file and its rows, or with "error: ", the parts of its errors, joined by "…".
type readCase struct {
	name, content string
	options       Options
	want          string
}

func checkCases(t *testing.T, kind Kind, columns string, cases []readCase, known ...store.MaterialRow) {
	t.Helper()
	for _, c := range cases {
		if known == nil {
			c.options.CreateMaterials, c.options.Material = true, "ANY"
		}
		got := describe(readFile(kind, c.content, c.options, known...), columns)
		parts, isError := strings.CutPrefix(c.want, "error: ")
		ok := got == c.want || isError && strings.HasPrefix(got, "error: ")
		for part := range strings.SplitSeq(parts, "…") {
			ok = ok && strings.Contains(got, part)
		}
		if !ok {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestOtherProgramsExports(t *testing.T) {
	var expected map[string]struct {
		Unit    string
		Rows    []map[string]any
		Skipped *int
		Error   []string
	}
	data, err := os.ReadFile("testdata/exports/expected.json")
	must(t, err)
	must(t, json.Unmarshal(data, &expected))
	for name, want := range expected {
		t.Run(name, func(t *testing.T) {
			content, err := os.ReadFile(filepath.Join("testdata/exports", name))
			must(t, err)
			result := readFile(Orders, string(content), Options{CreateMaterials: true, Material: "ANY", Unit: want.Unit})
			for _, value := range want.Error {
				if !strings.Contains(describe(result, ""), value) {
					t.Errorf("the errors do not quote %s: %v", value, result.Errors)
				}
			}
			if want.Error != nil {
				return
			}
			var got struct{ Rows []map[string]any }
			encoded := &bytes.Buffer{}
			must(t, result.WriteJSON(encoded))
			must(t, json.Unmarshal(encoded.Bytes(), &got))
			if len(got.Rows) != len(want.Rows) || len(result.Errors) > 0 || want.Skipped != nil && *want.Skipped != len(result.Skipped) {
				t.Fatalf("got %s", encoded)
			}
			for i, row := range want.Rows {
				for column, value := range row {
					if !reflect.DeepEqual(got.Rows[i][column], value) {
						t.Errorf("row %d: %s is %v, want %v", i, column, got.Rows[i][column], value)
					}
				}
			}
		})
	}
}

func TestHeaders(t *testing.T) {
	const side = "Side|720|560|2"
	checkCases(t, Orders, "label length width quantity", []readCase{
		{"German", "Pos.;Bezeichnung;Stück;Länge in mm;Breite in mm\n1;Side;2;720;560", Options{}, side},
		{"Spanish", "Nombre;Cant.;Largo (cm);Ancho (cm)\nSide;2;72;56", Options{}, side},
		{"French count", "Nombre;Désignation;Long.;Larg.\n2;Side;720;560", Options{}, side},
		{"wordy", "Descripción de la pieza;Cantidad de piezas;Largo mm;Ancho mm\nSide;2;720;560", Options{}, side},
		{"compounds", "Artikelbezeichnung;Sollmenge;Teilelänge;Teilebreite\nSide;2;720;560", Options{}, side},
		{"plain beats wordy", "Item Description,Qty Needed,Qty,Cut Length (mm.),Cut Width\nSide,9,2,720,560", Options{}, side},
		{"Portuguese letters", "Peça;Qtd;C;L\nSide;2;720;560", Options{}, side},
		{"English letters", "Name,Q,W,L\nSide,2,560,720", Options{}, side},
		{"code style", "partName,QTY,length_m,widthCm\nSide,2,0.72,56", Options{}, side},
		{"width and height", "Height,Width,Pcs,Item\n560,720,2,Side", Options{}, side},
		{"raw in German", "Teil;Anzahl;Fertiglänge;Fertigbreite;Zuschnittlänge;Zuschnittbreite\nSide;2;710;550;720;560", Options{}, side},
		{"raw in brackets", "Part,Qty,Length,Width,Length (rough),Width (rough)\nSide,2,710,550,720,560", Options{}, side},
		{"no raw size", "Part,Qty,Length - raw,Width - raw,Length,Width\nSide,2,,,720,560", Options{}, side},
		{"grouped", ",,Finished,,Cut,\nPart,Qty,Length,Width,Length,Width\nSide,2,710,550,720,560", Options{}, side},
		{"two rows", "Part,Qty,Size (cm),\n,,Length,Width\nSide,2,72,56", Options{}, side},
		{"units row", "Part,Qty,Length,Width\n,pcs,cm,cm\nSide,2,72,56", Options{}, side},
		{"unit in a title", "Kitchen, order 5\nAll dimensions in cm\n\nPart,Qty,Length,Width\nSide,2,72,56", Options{}, side},
		{"unit column", "Part,Qty,Length,Width,Unit\nSide,2,72,56,cm", Options{}, side},
		{"unit of count", "Part,Qty,Length,Width,Unit\nSide,2,720,560,EA", Options{}, side},
		{"one cell", "Part,Qty,Dimensions (cm)\nSide,2,72 x 56 x 1.8", Options{}, side},
		{"thickness first", "Part,Qty,Size\nSide,2,18x560x720", Options{}, side},
		{"mapped", "Thing,N,Dim 1,Dim 2\nSide,2,720,560", Options{Map: []string{"thing=label", "N=quantity", "length=Dim 1", "4=width"}}, side},
		{"no header", "2;720;560;Side", Options{Map: []string{"1=quantity", "2=length", "3=width", "4=label"}}, side},
		{"one part a row", "Part,Length,Width\nSide,720,560", Options{Quantity: 2}, side},
		{"no quantity", "Part,Length,Width,Wanted\nSide,720,560,2", Options{}, `error: quantity…"Wanted"…--map`},
		{"unread width", "Part,Length,Bredde,Qty\nSide,720,560,2", Options{}, `error: width…--map`},
		{"two lengths", "Length,Length,Width,Qty\n720,730,560,2", Options{}, "error: could each be the length…--map"},
		{"nothing known", "foo,bar\n1,2", Options{}, "error: no header…--map"},
		{"bad map", "Part,Length,Width,Qty\nSide,720,560,2", Options{Map: []string{"Lenght=length"}}, `error: "Lenght"`},
		{"bad field", "Part,Length,Width,Qty\nSide,720,560,2", Options{Map: []string{"Part=colour"}}, "error: fields: order_no"},
		{"empty", "\n\n", Options{}, "error: empty"},
		{"header only", "Part,Length,Width,Qty\n", Options{}, "error: no rows"},
	})
}

func TestRowsThatAreNotData(t *testing.T) {
	const header = "Part,Length,Width,Qty\n"
	result := readFile(Orders, header+"Carcass\n---,---,---,---\nSide,720,560,2\n"+header+"Total rail,800,80,1\n,,,3\nTotal:,1520,640,3\n", lenient)
	if got := describe(result, "source_line label"); got != "4|Side; 6|Total rail" || len(result.Skipped) != 5 {
		t.Errorf("got %s, and skipped %v", got, result.Skipped)
	}
	checkCases(t, Orders, "length", []readCase{
		{"total after its number", "Qty,Part,Length,Width\n2,Side,720,560\n2,Summe,,", Options{}, "720"},
		{"a customer called Total", "Customer,Length,Width,Qty\nAcme,720,560,2\nTotal,800,560,5", Options{}, "720; 800"},
		{"half a row", header + "Side,720,560,2\nTop,800", Options{}, "error: line 3: Width is empty…line 3: Qty is empty"},
		{"shifted", header + "Side,764,5,560,2\nTop,x,560,1", Options{}, `error: line 2: the row has 5 cells…line 3: Length "x"`},
		{"shifted into an empty cell", "Length,Width,Qty,Notes\n764,5,560,2,\n800,560,1,", Options{}, "error: line 2: the row has 5 cells"},
		{"trailing commas", header + "Side,720,560,2,\nTop,800,560,1,", Options{}, "720; 800"},
		{"out of range", header + "A,0,560,2\nB,720,1e8,2\nC,720,560,0\nD,720,560,2.5", Options{}, `error: Length "0"…Width "1e8"…Qty "0"…Qty "2.5"`},
		{"same line twice", "Order,Line,Length,Width,Qty\nA,1,720,560,2\nA,1,800,560,2", Options{}, "error: line 3…already on line 2"},
	})
}

func TestConventions(t *testing.T) {
	const header = "Length;Width;Qty\n"
	checkCases(t, Orders, "length quantity", []readCase{
		{"open", header + "1,200;560;2", Options{}, `error: line 2: Length "1,200"…--decimal`},
		{"open with a point", "Length,Width,Qty\n1.200,560,2", Options{}, `error: "1.200"…--decimal`},
		{"by flag", header + "1,200;560;2", Options{Decimal: "point"}, "1200|2"},
		{"by column", header + "1.200;560;2\n764,5;560;2", Options{}, "1200|2; 764.5|2"},
		{"by another column", header + "1,200;560.5;1,000", Options{}, "1200|1000"},
		{"by whole parts", header + "720;560;1.500\n720;560;2.000", Options{}, "720|1500; 720|2000"},
		{"round thousand", header + "720;560;2.000", Options{}, "error: --decimal"},
		{"by separator", "Length,Width,Qty\n764.125,560,2", Options{}, "764.125|2"},
		{"by inches", header + "12.375;10;2", Options{Unit: "in"}, "12.375|2"},
	})
	const dated = "Length,Width,Qty,Due,Entered\n"
	checkCases(t, Orders, "due_date", []readCase{
		{"day first", dated + "1,1,1,03/04/2027\n1,1,1,13/04/2027\n1,1,1,", Options{}, "2027-04-03; 2027-04-13; "},
		{"month first", dated + "1,1,1,03/04/2027\n1,1,1,4/13/27", Options{}, "2027-03-04; 2027-04-13"},
		{"by another column", dated + "1,1,1,03/04/2027,02/28/2027", Options{}, "2027-03-04"},
		{"by flag", dated + "1,1,1,03/04/2027", Options{DateOrder: "dmy"}, "2027-04-03"},
		{"both orders", dated + "1,1,1,13/04/2027\n1,1,1,04/13/2027", Options{}, `error: line 3: Due "04/13/2027"`},
		{"day number", dated + "1,1,1,46421", Options{}, "2027-02-03"},
	})
	checkCases(t, Orders, "under_pct over_pct", []readCase{
		{"signed headers", "L,W,Qty,Tol +,Tol -\n1,1,1,10,2", Options{}, "2|10"},
		{"sign alone", "L,W,Qty,+/- %\n1,1,1,0.5", Options{}, "0.5|0.5"},
		{"fraction", "L,W,Qty,Overs\n1,1,1,0.05", Options{}, "error: percentage or a fraction"},
		{"small among large", "L,W,Qty,Overs\n1,1,1,0.5\n1,1,1,5", Options{}, "|0.5; |5"},
		{"all under", "L,W,Qty,Tolerance\n1,1,1,±100%", Options{}, "error: less than 100%"},
	})
}

func TestOrderDetails(t *testing.T) {
	checkCases(t, Orders, "length width can_rotate", []readCase{
		{"grain", "L,W,Qty,Grain\n7,5,1,L\n7,5,1,W\n7,5,1,none\n7,5,1,ja\n7,5,1,", Options{}, "7|5|false; 5|7|false; 7|5|true; 7|5|false; 7|5|"},
		{"oriented", "ID,WIDTH,HEIGHT,ORIENTED\n0,7,5,1\n1,7,5,0", Options{}, "7|5|false; 7|5|true"},
		{"unsure", "L,W,Qty,Rotate\n7,5,1,maybe", Options{}, `error: "maybe" is not yes or no`},
	})
	checkCases(t, Orders, "order_no line label notes", []readCase{
		{"edging", "Quantidade;Comprimento;Largura;Função;Fita C1;Fita L1;Complemento;Obs\n1;7;5;Porta;Branco;;Balcão;urgente", Options{},
			"list|1|Porta|Fita C1: Branco; Complemento: Balcão; urgente"},
		{"second name", "Description,Name,L,W,Qty\nLeft side,S1,7,5,1", Options{Order: "0042"}, "0042|1|S1|Description: Left side"},
		{"positions", "Pos,L,W,Qty\n10,7,5,1\n20,7,5,1", Options{}, "list|10||; list|20||"},
		{"positions that are names", "Pos,L,W,Qty\n1.1,7,5,1", Options{}, "list|1|1.1|"},
	})
	checkCases(t, Orders, "outline", []readCase{
		{"outline", "Length (cm);Width (cm);Qty;Outline\n6;3;1;[[0,0],[6,0],[0,3],[0,0]]", Options{}, "[[0,0],[60,0],[0,30]]"},
		{"crossed", "L;W;Qty;Outline\n6;3;1;[[0,0],[6,3],[6,0],[0,3]]", Options{}, "error: crosses itself"},
	})
}

func material(code string, unit notation.Unit, thickness cutting.Length) store.MaterialRow {
	m := defaultMaterial(code, unit)
	if thickness > 0 {
		m.Thickness = new(thickness * cutting.Unit)
	}
	return m
}

func TestMaterialsOfRows(t *testing.T) {
	const header = "Material,Thickness,Length,Width,Qty\n"
	rail := material("Rail", notation.Millimetre, 0)
	rail.Kind = "linear"
	create := Options{CreateMaterials: true}
	checkCases(t, Orders, "material length width", []readCase{
		{"case", header + "mdf18,,720,560,1", Options{}, "MDF18|720|560"},
		{"unknown", header + "MDF81,,720,560,1", Options{}, `error: "MDF81"…nearest: "MDF18"…--create-materials`},
		{"none named", header + ",,720,560,1", Options{}, "error: --material"},
		{"name and thickness", header + "MDF,18 mm,720,560,1", Options{}, "MDF18|720|560"},
		{"other thickness", header + "Birch,12,720,560,1", Options{}, `error: at thickness 12 mm…"Birch" at 18 mm`},
		{"second thickness", header + "Birch,12,7,5,1\nBirch,1.8 cm,7,5,1", create, "Birch 12mm|7|5; Birch|7|5"},
		{"two new", header + "Oak,19,7,5,1\noak,8,7,5,1\nOak,1.9 cm,7,5,1", create, "Oak 19mm|7|5; oak 8mm|7|5; Oak 19mm|7|5"},
		{"material's unit", header + "Maple,,24,12 3/8,1\nMDF18,,24,12,1", Options{}, "Maple|24|12.375; MDF18|24|12"},
		{"converted", header + "MDF18,,24,12 1/2,1", Options{Unit: "in"}, "MDF18|609.6|317.5"},
		{"bare among inches", header + `MDF18,,24,12",1`, Options{}, `error: Length "24" has no unit…--unit`},
		{"bare fraction", header + "MDF18,,24,12 1/2,1", Options{}, "error: looks like inches…--unit"},
		{"new in inches", header + `Ash,3/4,24,12 1/2",1`, create, "Ash|24|12.5"},
		{"bar", header + "Rail,,1200,,1\nRail,,900,0,1", Options{}, "Rail|1200|; Rail|900|"},
		{"bar with a width", header + "Rail,,1200,40,1", Options{}, "error: is linear"},
		{"sheet with none", "Material,Length,Qty\nMDF18,720,1", Options{}, "error: width is missing"},
		{"sections", "Material type,Material name,Thickness,Length,Width,Qty\nDimensional,Pine,45,900,70,1", create, "Pine 70x45mm|900|"},
	}, material("MDF18", notation.Millimetre, 0), material("Birch", notation.Millimetre, 18), material("Maple", notation.Inch, 0), rail)
}

func TestStock(t *testing.T) {
	checkCases(t, Stock, "code length width quantity cost trim_left trim_top", []readCase{
		{"bins", "ID,WIDTH,HEIGHT,COST,COPIES,LEFT_TRIM\n0,2800,2070,5,-1,10\n1,900,600,1,3,0", Options{}, "0|2800|2070||5|10|0; 1|900|600|3|1|0|0"},
		{"wordy", "Comprimento;Largura;Qtd. em estoque;Preço por chapa (R$)\n28;20;14;R$ 41,50", Options{}, "28x20|28|20|14|41.5|0|0"},
		{"one bin", "ID,WIDTH,HEIGHT\n0,2800,2070", Options{}, "0|2800|2070|1||0|0"},
		{"no codes", "Länge;Breite;Bestand;Preis;Besäumung\n2800;2070;0;1.046,50 €;10\n2800;2070;unbegrenzt;;", Options{},
			"2800x2070|2800|2070|0|1046.5|10|10; 2800x2070-2|2800|2070|||0|0"},
		{"repeated label", "Label,Length,Width,Qty\nPly,28,20,1\nPly,9,6,1", Options{}, "Ply|28|20|1||0|0; 9x6|9|6|1||0|0"},
		{"repeated code", "Code,Length,Width,Qty\nA,28,20,1\nA,9,6,1", Options{}, "error: already on line 2"},
		{"dash", "Length,Width,Qty\n28,20,-", Options{}, "error: 0 or unlimited"},
		{"unread count", "Length,Width,Antal\n28,20,4", Options{}, "error: --map COLUMN=quantity"},
		{"all trim", "Length,Width,Qty,Trim\n28,20,1,10", Options{}, "error: leave nothing of the width 20"},
	})
}

func TestMaterials(t *testing.T) {
	checkCases(t, Materials, "code kind unit kerf has_grain stages time_limit", []readCase{
		{"defaults", "Material\nMDF", Options{}, "MDF|sheet|mm||false|3|60s"},
		{"French", "Matière;Type;Trait de scie;Fil;time_limit\nChêne;panneau;3,2;oui;2 min", Options{}, "Chêne|sheet|mm|3.2|true|3|120s"},
		{"inches", "Name,Blade\nMaple,1/8\"", Options{}, "Maple|sheet|in|0.125|false|3|60s"},
		{"two thicknesses", "Name,Thickness\nPly,12\nPly,18", Options{}, "Ply 12mm|sheet|mm||false|3|60s; Ply 18mm|sheet|mm||false|3|60s"},
		{"twice", "code,kerf\nA,3\na,4", Options{}, "error: already on line 2"},
		{"bad rules", "code,stages,max_strips,objective\nA,1,,\nB,3,4,\nC,,,speed", Options{}, `error: stages "1"…max_strips "4"…"speed"`},
	})
}

func TestChoiceOfSheet(t *testing.T) {
	workbook := func(names ...string) string {
		book := excelize.NewFile()
		must(t, book.SetCellStr("Sheet1", "A1", "Notes on this order"))
		for i, name := range names {
			_, err := book.NewSheet(name)
			must(t, err)
			must(t, book.SetSheetRow(name, "B2", &[]string{"Length", "Width", "Qty"}))
			must(t, book.SetSheetRow(name, "B3", &[]float64{1.234, 560, float64(i + 1)}))
		}
		var data bytes.Buffer
		must(t, book.Write(&data))
		return data.String()
	}
	checkCases(t, Orders, "length quantity", []readCase{
		{"the one with a table", workbook("Week 3"), Options{}, "1.234|1"},
		{"by its name", workbook("Stock", "Orders"), Options{}, "1.234|2"},
		{"two", workbook("Orders", "Week 4"), Options{}, `error: "Orders", "Week 4"…--sheet`},
		{"by flag", workbook("Week 3", "Week 4"), Options{Sheet: "week 4"}, "1.234|2"},
	})
}

// FuzzFile checks that any file gives either errors or rows that make a valid job.
func FuzzFile(f *testing.F) {
	for _, kind := range []Kind{Orders, Stock, Materials} {
		f.Add(Template(kind))
	}
	f.Add("Size;Qty;Grain;Outline;Tol\n6x3;1;W;[[0,0],[6,0],[0,3]];±5%\nTotal;1")
	f.Add("Material type,Length - raw,Length,Width,Thickness,Copies\nDimensional,,6' 2\",3 1/2,3/4,2")
	f.Fuzz(func(t *testing.T, content string) {
		readFile(Stock, content, lenient)
		readFile(Materials, content, Options{Map: []string{"1=code"}})
		for _, row := range readFile(Orders, content, lenient).Orders {
			m := defaultMaterial(row.Material, notation.Millimetre)
			job := cutting.Job{Kind: cutting.Sheet, Objective: cutting.Waste, Rules: cutting.DefaultRules()}
			if row.Width == nil {
				job.Kind = cutting.Linear
			}
			job.Stock = []cutting.Stock{{ID: "s", Length: row.Length, Width: valueOr(row.Width, 0)}}
			row.Label = nil
			job.Parts, _ = jobParts(&m, []store.OrderRow{row}, false, today)
			must(t, job.Validate())
		}
	})
}
