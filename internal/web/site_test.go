package web

import (
	"bytes"
	"html"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"cutplan/internal/planner"
	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// workshop has one best plan: a step of 3 sheets with two doors each.
const workshop = `
	INSERT INTO materials (code, kerf) VALUES ('MDF', 4);
	INSERT INTO stock (material, code, length, width, quantity) VALUES ('MDF', 'full', 1000, 500, 10);
	INSERT INTO orders (order_no, material, length, width, quantity, label) VALUES ('A', 'MDF', 498, 500, 6, 'Door')`

// site is the pages on a database of their own, and a visitor who keeps cookies.
type site struct {
	t       testing.TB
	store   *store.Store
	handler http.Handler
	cookies map[string]*http.Cookie
}

func newSite(t *testing.T, scripts ...string) *site {
	t.Helper()
	t.Parallel()
	return openSite(t, "", scripts...)
}

func openSite(t testing.TB, password string, scripts ...string) *site {
	t.Helper()
	s := &site{t: t, store: storetest.Open(t), cookies: map[string]*http.Cookie{}}
	s.handler = New(Config{
		Store: s.store, Access: mustAccess(t, "127.0.0.1:0", password), Location: time.UTC,
		Logger:  slog.New(slog.NewTextHandler(t.Output(), nil)),
		NextRun: func(time.Time) time.Time { return time.Date(2100, 3, 4, 2, 0, 0, 0, time.UTC) },
	})
	for _, script := range scripts {
		s.sql(script)
	}
	return s
}

// sql runs statements and returns the last one's rows, as "a b; c d".
func (s *site) sql(script string) string {
	s.t.Helper()
	results, err := s.store.Query(s.t.Context(), script)
	if err != nil {
		s.t.Fatalf("%s: %v", script, err)
	}
	var rows []string
	for _, row := range results[len(results)-1].Rows {
		var values []string
		for _, value := range row {
			if value == nil {
				value = new("null")
			}
			values = append(values, *value)
		}
		rows = append(rows, strings.Join(values, " "))
	}
	return strings.Join(rows, "; ")
}

func (s *site) expect(query, want string) {
	s.t.Helper()
	if got := s.sql(query); got != want {
		s.t.Errorf("%s\n got %s\nwant %s", query, got, want)
	}
}

func (s *site) planner() planner.Planner {
	return planner.Planner{Store: s.store, Log: slog.New(slog.DiscardHandler), Threads: 1, TimeLimit: 2 * time.Second}
}

func (s *site) plan(material string) {
	s.t.Helper()
	p := s.planner()
	if _, err := p.Run(s.t.Context(), material); err != nil {
		s.t.Fatal(err)
	}
}

// answer is the page that a request ends on.
type answer struct {
	t          testing.TB
	status     int
	path, body string
	header     http.Header
}

func (s *site) request(method, path string, body io.Reader) *http.Request {
	r := httptest.NewRequestWithContext(s.t.Context(), method, path, body)
	r.Host = "localhost"
	r.Header.Set("Accept", "text/html")
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return r
}

// send hands a request straight to the handler, and follows redirects.
func (s *site) send(r *http.Request) answer {
	for _, cookie := range s.cookies {
		r.AddCookie(cookie)
	}
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, r)
	for _, line := range w.Header().Values("Set-Cookie") {
		cookie, err := http.ParseSetCookie(line)
		if err != nil {
			s.t.Fatal(err)
		}
		if s.cookies[cookie.Name] = cookie; cookie.MaxAge < 0 {
			delete(s.cookies, cookie.Name)
		}
	}
	if w.Code == http.StatusSeeOther {
		return s.get(w.Header().Get("Location"))
	}
	return answer{s.t, w.Code, r.URL.RequestURI(), w.Body.String(), w.Header()}
}

func (s *site) get(path string) answer {
	path, _, _ = strings.Cut(path, "#")
	return s.send(s.request(http.MethodGet, path, nil))
}

// post sends a form of names and values in turn.
func (s *site) post(path string, pairs ...string) answer {
	form := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	return s.send(s.request(http.MethodPost, path, strings.NewReader(form.Encode())))
}

func (s *site) upload(kind, name, content string) answer {
	s.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("file", name)
	if err == nil {
		_, err = io.WriteString(file, content)
	}
	if err != nil || form.WriteField("kind", kind) != nil || form.Close() != nil {
		s.t.Fatal("cannot write the form", err)
	}
	r := s.request(http.MethodPost, "/upload", &body)
	r.Header.Set("Content-Type", form.FormDataContentType())
	return s.send(r)
}

var tags = regexp.MustCompile(`<[^>]*>`)

func (a answer) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(a.body, " "))), " ")
}

// is checks the status, and that the page reads each of the texts.
func (a answer) is(status int, texts ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("%s: status %d, want %d: %s", a.path, a.status, status, a.text())
	}
	for _, text := range texts {
		if !strings.Contains(a.text(), text) {
			a.t.Errorf("%s does not say %q: %s", a.path, text, a.text())
		}
	}
	return a
}

func (a answer) says(texts ...string) answer {
	a.t.Helper()
	return a.is(http.StatusOK, texts...)
}

func (a answer) lacks(text string) answer {
	a.t.Helper()
	if strings.Contains(a.text(), text) {
		a.t.Errorf("%s says %q: %s", a.path, text, a.text())
	}
	return a
}

// all is the first group of every match in the page's source.
func (a answer) all(pattern string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(a.body, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}
