package importer

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// plant is a database to import into.
type plant struct {
	*testing.T
	db *store.Store
}

func newPlant(t *testing.T) plant {
	t.Parallel()
	p := plant{t, storetest.Open(t)}
	p.expect(Materials, Template(Materials), Options{}, "3 added, 0 changed, 0 unchanged")
	return p
}

// expect imports week.csv, and checks its counts or its errors.
func (p plant) expect(kind Kind, content string, options Options, want string) *Result {
	p.Helper()
	options.Material = "MDF18"
	result, err := Import(p.Context(), p.db, kind, "in/week.csv", strings.NewReader(content), options)
	must(p, err)
	got := fmt.Sprintf("%d added, %d changed, %d unchanged", result.Added, result.Changed, result.Unchanged)
	if len(result.Errors) > 0 {
		got = describe(result, "")
	}
	if !strings.Contains(got, want) {
		p.Fatalf("got %s, want %s", got, want)
	}
	return result
}

func (p plant) holds(query, want string) {
	p.Helper()
	var got string
	must(p, p.db.Pool().QueryRow(p.Context(), `SELECT coalesce(string_agg(r::text, ' '), '') FROM (`+query+`) r`).Scan(&got))
	if got != want {
		p.Fatalf("%s:\n got %s\nwant %s", query, got, want)
	}
}

const (
	week  = "Part,Length,Width,Qty\nSide,720,560,2\nTop,800,560,1\nBack,700,400,3\n"
	lines = `SELECT line, label, length, quantity FROM cutplan.orders ORDER BY order_no, line`
)

func TestTheSameFileTwiceChangesNothing(t *testing.T) {
	p := newPlant(t)
	p.expect(Materials, Template(Materials), Options{}, "0 added, 0 changed, 3 unchanged")
	for kind, rows := range map[Kind]int{Stock: 4, Orders: 5} {
		p.expect(kind, Template(kind), Options{DryRun: true}, fmt.Sprint(rows, " added"))
		p.expect(kind, Template(kind), Options{}, fmt.Sprint(rows, " added"))
		p.expect(kind, Template(kind), Options{}, fmt.Sprintf("0 added, 0 changed, %d unchanged", rows))
	}
	const odd = "Part;Size;Qty;Tol;Value;Outline\nO'Brien \\ \"x\";6.000001x3;1;±2.3%;0.1;[[0,0],[6,0],[0,2.5]]"
	p.expect(Orders, odd, Options{}, "1 added")
	p.expect(Orders, odd, Options{}, "1 unchanged")
	p.expect(Materials, "code,time_limit\nMDF18,1.5 s", Options{}, "1 changed")
	p.expect(Materials, "code,time_limit\nMDF18,1500ms", Options{}, "1 unchanged")
	p.holds(`SELECT kerf, time_limit FROM cutplan.materials WHERE code = 'MDF18'`, "(4,00:00:01.5)")
}

func TestACorrectedFileUpdatesItsLines(t *testing.T) {
	p := newPlant(t)
	p.expect(Orders, week, Options{}, "3 added")
	must(t, p.db.Exec(t.Context(), `UPDATE cutplan.orders SET priority = 5, status = 'on_hold' WHERE line = 3`))
	result := p.expect(Orders, "Part,Length,Width,Qty\nDoor,716,396,4\nBack,705,400,3\nSide,720,560,2\n", Options{}, "1 added, 1 changed, 1 unchanged")
	if want := []string{`order week line 2: 1 of MDF18 800x560 "Top"`}; !reflect.DeepEqual(result.Missing, want) {
		t.Errorf("missing: %q", result.Missing)
	}
	p.holds(lines, "(1,Side,720,2) (2,Top,800,1) (3,Back,705,3) (4,Door,716,4)")
	p.holds(`SELECT priority, status FROM cutplan.orders WHERE line = 3`, "(5,on_hold)")
}

func TestRowsWithoutLabelsAreMatchedBySizeThenInOrder(t *testing.T) {
	p := newPlant(t)
	p.expect(Orders, "L,W,Qty\n1,1,1\n2,2,1\n3,3,1", Options{}, "3 added")
	p.expect(Orders, "L,W,Qty\n3,3,9\n1,1,1\n2.5,2,1", Options{}, "0 added, 2 changed, 1 unchanged")
	p.holds(lines, "(1,,1,1) (2,,2.5,1) (3,,3,9)")
}

func TestOneBadRowWritesNothing(t *testing.T) {
	p := newPlant(t)
	result := p.expect(Orders, "Material,L,W,Qty\nAsh,7,5,1\nAsh,7,5,x", Options{CreateMaterials: true}, `line 3: Qty "x"`)
	if e := result.Errors[0]; result.Written || e.SourceLine != 3 || e.Column != "Qty" || e.Value != "x" {
		t.Errorf("got %+v", result)
	}
	p.holds(`SELECT code FROM cutplan.materials WHERE code = 'Ash' UNION SELECT order_no FROM cutplan.orders`, "")
}

func TestNextWeeksFileIsNoCorrectionOfReleasedWork(t *testing.T) {
	p := newPlant(t)
	p.expect(Orders, week, Options{}, "3 added")
	must(t, p.db.Exec(t.Context(), `UPDATE cutplan.orders SET released = 2 WHERE line = 1`))
	if result := p.expect(Orders, week, Options{}, "3 unchanged"); len(result.Warnings) != 1 {
		t.Errorf("warnings: %v", result.Warnings)
	}
	more := strings.Replace(week, "560,2", "560,5", 1)
	for _, next := range []string{more, week + "Door,716,396,4", strings.TrimSuffix(week, "Back,700,400,3\n")} {
		p.expect(Orders, next, Options{}, "give --order")
	}
	p.expect(Orders, strings.Replace(week, "720", "730", 1), Options{Order: "week"}, "line 2: order \"week\" line 1 is released or cut")
	p.expect(Orders, more, Options{Order: "week"}, "1 changed")
	p.expect(Orders, more, Options{Order: "week 2"}, "3 added")
}

func TestAFileDoesNotReopenAClosedLine(t *testing.T) {
	p := newPlant(t)
	const file = "Order,L,W,Qty,Status\nA,7,5,2,open"
	p.expect(Orders, file, Options{}, "1 added")
	must(t, p.db.Exec(t.Context(), `UPDATE cutplan.orders SET produced = 2`))
	p.expect(Orders, file, Options{}, "1 unchanged")
	p.expect(Orders, strings.Replace(file, ",2,", ",3,", 1), Options{}, "1 changed")
	p.holds(`SELECT status FROM cutplan.orders`, "(open)")
}

func TestAStockCountFindsItsLinesBySize(t *testing.T) {
	p := newPlant(t)
	p.expect(Stock, Template(Stock), Options{}, "4 added")
	result := p.expect(Stock, "Length,Width,Qty\n2800,2070,31\n2440,1220,5", Options{}, "1 added, 1 changed")
	if want := []string{"stock MDF18/rest-1: 1400x900"}; !reflect.DeepEqual(result.Missing, want) {
		t.Errorf("missing: %q", result.Missing)
	}
	p.holds(`SELECT code, quantity, trim_top FROM cutplan.stock WHERE material = 'MDF18' ORDER BY id`, "(full,31,10) (rest-1,1,0) (2440x1220,5,0)")
	p.expect(Materials, "code,kind\nMDF18,linear", Options{}, "line 2: material \"MDF18\" has stock or orders")
}

func TestImportsAtOnceAddEachLineOnce(t *testing.T) {
	p := newPlant(t)
	var imports sync.WaitGroup
	for range 4 {
		imports.Go(func() {
			result, err := Import(t.Context(), p.db, Orders, "week.csv", strings.NewReader(week), lenient)
			if err != nil || !result.Written {
				t.Errorf("got %+v, %v", result, err)
			}
		})
	}
	imports.Wait()
	p.holds(`SELECT count(*) FROM cutplan.orders`, "(3)")
}

func TestDefaultsAreThoseOfTheTable(t *testing.T) {
	p := newPlant(t)
	must(t, p.db.Exec(t.Context(), `INSERT INTO cutplan.materials (code) VALUES ('A')`))
	must(t, p.db.Import(t.Context(), false, func(tx store.ImportTx) error {
		stored, err := tx.Materials(t.Context())
		if want := defaultMaterial("A", notation.Millimetre); err == nil && !reflect.DeepEqual(stored[0], want) {
			t.Errorf("got %+v, want %+v", stored[0], want)
		}
		return err
	}))
}

func orderBook(size int) [][]string {
	rows := [][]string{{"Order", "Material", "Part", "Length", "Width", "Qty", "Tolerance", "Rotate", "Due", "Customer"}}
	for i := range size {
		rows = append(rows, []string{
			fmt.Sprintf("%06d", i/20), fmt.Sprint("Board ", i%40), fmt.Sprint("Part ", i), fmt.Sprintf("%d.5", 200+i%1800), strconv.Itoa(100 + i%900),
			strconv.Itoa(1 + i%200), "±5%", "yes", fmt.Sprintf("%02d/%02d/2027", 1+i%28, 1+i%12), fmt.Sprint("Customer ", i/20%500),
		})
	}
	return rows
}

func asCSV(b *testing.B, rows [][]string) []byte {
	var data bytes.Buffer
	must(b, csv.NewWriter(&data).WriteAll(rows))
	return data.Bytes()
}

func asWorkbook(b *testing.B, rows [][]string) []byte {
	book := excelize.NewFile()
	w, err := book.NewStreamWriter("Sheet1")
	must(b, err)
	for i, row := range rows {
		cells := make([]any, len(row))
		for j, text := range row {
			cells[j] = text
			if number, err := strconv.ParseFloat(text, 64); err == nil && j > 0 {
				cells[j] = number
			}
		}
		must(b, w.SetRow(fmt.Sprint("A", i+1), cells))
	}
	must(b, w.Flush())
	data, err := book.WriteToBuffer()
	must(b, err)
	must(b, book.Close())
	return data.Bytes()
}

// BenchmarkImport imports 100,000 order lines of ten columns. MiB is all that
// the process has taken from the system, so run one case at a time.
func BenchmarkImport(b *testing.B) {
	const size = 100_000
	for _, c := range []struct {
		name   string
		encode func(*testing.B, [][]string) []byte
		again  bool
	}{{"csv", asCSV, false}, {"xlsx", asWorkbook, false}, {"again", asCSV, true}} {
		b.Run(c.name, func(b *testing.B) {
			data := c.encode(b, orderBook(size))
			load := func(db *store.Store) {
				result, err := Import(b.Context(), db, Orders, "book", bytes.NewReader(data), lenient)
				if must(b, err); result.Added+result.Unchanged != size {
					b.Fatal(result.Errors)
				}
			}
			for b.Loop() {
				b.StopTimer()
				db := storetest.Open(b)
				if c.again {
					load(db)
				}
				runtime.GC()
				b.StartTimer()
				load(db)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys>>20), "MiB")
		})
	}
}
