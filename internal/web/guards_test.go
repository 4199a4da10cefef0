package web

import (
	"net/http"
	"strings"
	"testing"

	"cutplan/internal/importer"
)

// paths gives a path for each route of a method, in the workshop with a plan.
func paths(method string) (all []string) {
	fill := strings.NewReplacer("{$}", "", "{id}", "1", "{step}", "1", "{defect}", "1", "{format}", "csv", "{kind}", "orders", "{token}", "gone")
	for pattern := range (&server{}).routes() {
		if path, ok := strings.CutPrefix(pattern, method+" "); ok {
			all = append(all, fill.Replace(path))
		}
	}
	return all
}

func TestAnotherSiteCannotPost(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	for _, path := range append(paths(http.MethodPost), "/sign-in") {
		for _, header := range [][2]string{
			{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "http://localhost:9"}, {"Origin", "null"},
		} {
			r := s.request(http.MethodPost, path, nil)
			r.Header.Set(header[0], header[1])
			s.send(r).is(http.StatusForbidden, "another site")
		}
	}
	s.expect(`SELECT status FROM plan_summary`, "draft")

	// Over plain HTTP on a plant's network, a browser sends Origin alone.
	r := s.request(http.MethodPost, "/plans/1/release", nil)
	r.Header.Set("Origin", "http://localhost")
	s.send(r).says("Plan 1 is released")
}

func TestAGetChangesNothing(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	const state = `SELECT (SELECT array_agg(o) FROM orders o), (SELECT array_agg(s) FROM stock s), (SELECT array_agg(m) FROM materials m),
		(SELECT array_agg(status) FROM plans), (SELECT count(*) FROM runs)`
	before := s.sql(state)
	for _, path := range paths(http.MethodPost) {
		s.get(path + "?code=MDF&quantity=1&total=1&kerf=1&order_no=X&material=MDF&length=1&width=1")
	}
	s.expect(state, before)
}

func TestEveryPageNeedsThePassword(t *testing.T) {
	t.Parallel()
	s := openSite(t, "sesame", workshop)
	for _, path := range paths(http.MethodGet) {
		s.get(path).is(http.StatusUnauthorized, "Sign in").lacks("MDF")
	}
	for _, path := range paths(http.MethodPost) {
		s.post(path).is(http.StatusUnauthorized, "Nothing was changed")
	}
	s.get("/static/pages.css").says()
	s.post("/sign-in", "password", "barley").is(http.StatusUnauthorized, "not the password")
	s.post("/sign-in", "password", "sesame", "next", "/orders").says("A/1", "Sign out")
	s.post("/sign-out").is(http.StatusUnauthorized)

	r := s.request(http.MethodGet, "/orders", nil)
	r.Host = "other.example"
	r.SetBasicAuth("", "sesame")
	s.send(r).is(http.StatusMisdirectedRequest)
}

func TestRedirectsStayOnTheSite(t *testing.T) {
	for _, path := range []string{"", "//other.example", `/\other.example`, "/\t/other.example", "https://other.example", `/a/../\other.example`} {
		if got := ownPath(path, "/home"); got != "/home" {
			t.Errorf("%q led to %q", path, got)
		}
	}
}

// TestTextStaysText follows every link of a plant whose every text is markup.
func TestTextStaysText(t *testing.T) {
	const text = `<u id='x">&amp;/../?#%</u>`
	s := newSite(t, strings.ReplaceAll(`
		INSERT INTO materials (code, description, min_offcut_length, min_offcut_width) VALUES (@, @, 50, 50);
		INSERT INTO stock (material, code, length, width, quantity, location) VALUES (@, @, 1000, 500, 2, @);
		INSERT INTO stock_defects (stock_id, x, y, length, width) VALUES (1, 990, 490, 5, 5);
		INSERT INTO orders (order_no, material, length, width, quantity, customer, label, notes, due_date)
		VALUES (@, @, 900, 400, 3, @, @, @, '2020-01-01')`, "@", "$$"+text+"$$"))
	s.plan("")
	pages := []answer{
		s.get("/"), s.post("/plans/1/release"), s.post("/saw/1/1/cut", "total", "1"), s.post("/orders/1", "length", text),
		s.upload("orders", text+".csv", "material,length,width,quantity,<u id=h>\n<u id=m>,1,1,1,x\n"), s.get("/orders?q=<u+id=q>"),
	}
	seen := map[string]bool{}
	for i := 0; i < len(pages); i++ {
		page := pages[i]
		kind := page.header.Get("Content-Type")
		if isMarkup := strings.Contains(kind, "html") || strings.Contains(kind, "svg"); isMarkup && strings.Contains(page.body, "<u id") {
			t.Errorf("%s has a user's text as markup", page.path)
		}
		if page.header.Get("Content-Security-Policy") != policy {
			t.Errorf("%s has no content security policy", page.path)
		}
		for _, link := range page.all(`href="(/[^"]*)"`) {
			if !seen[link] {
				seen[link], pages = true, append(pages, s.get(link).says())
			}
		}
	}
	for _, path := range []string{"/saw/1/1/spoiled", "/stock/1/defects", "/plans/1/download/dxf", "/runs/1"} {
		if !seen[path] {
			t.Errorf("no link leads to %s", path)
		}
	}
	s.get("/orders/1").says(text)
}

func TestBadRequestsAreExplained(t *testing.T) {
	s := newSite(t, workshop)
	s.plan("")
	for _, path := range []string{
		"/nowhere", "/plans/2", "/plans/x", "/plans/99999999999999999999", "/plans/1/download/doc", "/saw/1/2", "/saw/1/0", "/orders/9",
		"/stock/9", "/runs/9", "/materials/edit", "/materials/edit?code=oak", "/static/none.css", "/upload/template/cats",
	} {
		s.get(path).is(http.StatusNotFound, "Not found")
	}
	s.get("/plans/1?steps=999&lines=-4").says("Plan 1")
	s.get("/orders?before=x&show=y").says("A/1")
	s.get("/orders?q=%00").is(http.StatusBadRequest)
	s.get("/plans/1/download/pdf?paper=a9").is(http.StatusBadRequest, `"a9"`)
	s.post("/saw/1/1/cut", "total", "many").is(http.StatusBadRequest, `"many"`)
	s.post("/orders/1", "notes", strings.Repeat("x", maxForm)).is(http.StatusBadRequest, "too large")
	s.post("/upload").is(http.StatusBadRequest, "No file")
	s.upload("orders", "big.csv", strings.Repeat("x", importer.MaxFileSize+1)).is(http.StatusRequestEntityTooLarge, "larger than")

	s.store.Close()
	s.get("/").is(http.StatusInternalServerError, "log has the cause").lacks("pool")
}
