package web

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

func TestAnEmptyInstallationSaysWhatToDo(t *testing.T) {
	s := newSite(t)
	for path, text := range map[string]string{
		"/": "Add a material", "/plans": "No plans yet", "/saw": "Nothing to cut", "/orders": "Upload a file", "/stock": "No stock yet",
		"/materials": "No materials yet", "/runs": "No runs yet", "/orders/new": "no material yet",
	} {
		s.get(path).says(text)
	}
	s.post("/runs").says("No open demand")
}

func TestTheOverviewGivesTheWorstNewsFirst(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	s.get("/").says("The last run went well", "1 draft to release", "0 order lines short", "3 sheets", "0.40%", "Next run 4 Mar 2100 at 02:00").lacks("in no plan")
	s.sql(`INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('NEW', 'MDF', 9, 9, 1)`)
	s.get("/").says("1 order line is in no plan yet")
	s.sql(`DELETE FROM orders WHERE order_no = 'NEW'`)

	s.sql(`UPDATE stock SET quantity = 2; UPDATE orders SET due_date = current_date - 2`)
	s.get("/").says("plan again", "has 2 sheets free", "1 order line late")
	s.post("/plans/1/release").says("Plan 1 is out of date", "cannot be released")

	s.plan("")
	s.get("/").says("short on 1 order line", "stock ran out")
	s.get("/plans/2").says("2 short: stock ran out")

	// Costs on only some stock fail a material. A later run of another does not hide that.
	s.sql(`INSERT INTO materials (code, objective) VALUES ('OAK', 'cost');
		INSERT INTO stock (material, code, length, width, quantity, cost) VALUES ('OAK', 'a', 900, 900, 1, 5), ('OAK', 'b', 800, 800, 1, NULL);
		INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('B', 'OAK', 100, 100, 1)`)
	s.plan("OAK")
	s.plan("MDF")
	s.get("/").says("1 material could not be planned", "OAK")
}

func TestARunShowsItsProgress(t *testing.T) {
	s := newSite(t, workshop)
	if page := s.post("/runs").says("Waiting for a worker"); !strings.Contains(page.body, `data-refresh="1"`) {
		t.Error("a queued run's page does not refresh")
	}
	s.sql(`UPDATE run_materials SET status = 'running', claim = 1, started_at = now(), value = 0.0712, relative_waste = 0.0712, bound = 0.0698`)
	s.get("/runs").says("running", "7.12% 6.98%")
	s.get("/").says("Planning now: 1 material to go")
}

func TestReleaseAndCancelBearASecondClick(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	for range 2 {
		s.post("/plans/1/release").says("Plan 1 is released: its stock")
		s.expect(`SELECT reserved FROM stock_available`, "3")
	}
	s.get("/plans/1").lacks("Plan 1 is released: its stock")
	for range 2 {
		s.post("/plans/1/cancel").says("Plan 1 is cancelled. The next run")
		s.expect(`SELECT reserved FROM stock_available`, "0")
	}
	s.post("/plans/1/release").says("only a draft can be released")
	s.post("/plans/2/release").is(http.StatusNotFound)
}

func TestEveryFormatDownloads(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	for _, format := range report.Formats {
		file := s.get("/plans/1/download/" + string(format)).says()
		if file.body == "" || file.header.Get("Content-Type") != format.ContentType() || !strings.HasPrefix(file.header.Get("Content-Disposition"), "attachment; filename") {
			t.Errorf("%s: %d bytes with %v", format, len(file.body), file.header)
		}
	}
	// 4 by 2 inches are 288 by 144 points.
	if roll := s.get("/plans/1/download/labels?label-stock=4x2in&labels-per=stack&paper=&step=1").says(); !strings.Contains(roll.body, "288.00 144.00") {
		t.Error("the labels are not of the size asked for")
	}
}

func TestTheSawBooksEachThingOnce(t *testing.T) {
	s := newSite(t, workshop, `UPDATE materials SET book_height = 2`)
	s.plan("")
	s.get("/saw/1/1").says("Do not cut").lacks("Sheet done")
	s.post("/saw/1/1/cut", "total", "1").says("only a released plan can be cut")
	s.post("/plans/1/release")
	if totals := strings.Join(s.get("/saw/1").says("Book done 2 sheets").all(`name="total" value="(\d+)"`), " "); totals != "3 1 2" {
		t.Errorf("step, sheet and book send the totals %s", totals)
	}
	s.get("/saw/1/1/spoiled").says("first book its sheet")

	for _, total := range []string{"2", "2", "1"} {
		s.post("/saw/1/1/cut", "total", total).says("Booked: 2 of 3 sheets")
		s.expect(`SELECT quantity FROM stock`, "8")
	}
	for _, want := range []string{"1", "2"} {
		key := s.get("/saw/1/1/spoiled").says("Door").all(`name="key" value="(\w+)"`)[0]
		for range 2 {
			s.post("/saw/1/1/spoiled", "key", key, "part", "1", "quantity", "1", "reason", "Chipped").says("Booked: 1 spoiled part")
			s.expect(`SELECT rejected FROM order_progress`, want)
		}
	}
	s.post("/orders/1/spoiled", "key", "k", "quantity", "3").says("has 2 good parts cut")
	s.post("/saw/1/1/cut", "total", "4").says("must be from 0 to 3")
	for range 2 {
		s.post("/saw/1/1/cut", "total", "3").says("Plan 1 is cut")
	}
	s.expect(`SELECT quantity, (SELECT min_quantity FROM open_demand) FROM stock`, "7 2")
}

func TestTheSawComesBackToASkippedStep(t *testing.T) {
	plan := &store.StoredPlan{
		Plan:  &cutting.Plan{Patterns: []cutting.Pattern{{Count: 1}, {Count: 2}, {Count: 1}, {Count: 1}}},
		Steps: []store.PlanStep{{SheetsCut: 1}, {SheetsCut: 1}, {}, {SheetsCut: 1}},
	}
	for from, want := range map[int]int{1: 2, 2: 2, 3: 3, 4: 2} {
		if got := nextWork(plan, from); got != sawPath(0, want) {
			t.Errorf("from step %d: %s, want step %d", from, got, want)
		}
	}
}

func TestTheChartSplitsABarAtItsBound(t *testing.T) {
	s := &server{Config: Config{Location: time.UTC}}
	c := s.chart([]store.PlanSummary{
		{Objective: cutting.RelativeWaste, Value: 0.08, RelativeWaste: 0.08, Bound: new(0.06)},
		{Objective: cutting.Sheets, Value: 40, RelativeWaste: 0.04, Bound: new(39.0)},
	})
	if top := c.Ticks[len(c.Ticks)-1]; top != (tick{plotTop, "8%"}) {
		t.Errorf("the axis ends at %v", top)
	}
	if b := c.Bars[0]; b.Height != 100 || b.Gap != 25 {
		t.Errorf("8%% over a bound of 6%%: %+v", b)
	}
	if b := c.Bars[1]; b.Height != 50 || b.Bounded {
		t.Errorf("a bound on sheets is none on waste: %+v", b)
	}
}

func TestTimesAreThePlants(t *testing.T) {
	now := time.Date(2027, 1, 1, 0, 30, 0, 0, time.FixedZone("east", 2*3600))
	for hours, want := range map[int]string{0: "today at 00:30", -1: "yesterday at 23:30", 26: "tomorrow at 02:30", -48: "30 Dec 2026 at 00:30"} {
		if got := moment(now.Add(time.Duration(hours)*time.Hour).UTC(), now); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
