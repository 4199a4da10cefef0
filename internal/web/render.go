package web

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
	"sync"
	"time"
)

// frame is what the layout needs. Every page's view embeds one.
type frame struct {
	Title string
	// Bare leaves out the navigation.
	Bare bool
	// Refresh is the seconds after which the page brings itself up to date, or zero.
	Refresh int
	status  int

	// The rest is filled in by render.
	Section    string
	Notice     *notice
	CanSignOut bool
}

type view interface{ framed() *frame }

func (f *frame) framed() *frame { return f }

// How often a page that shows progress looks again, in seconds.
const (
	refreshBusy = 1
	refreshIdle = 30
)

// tone is the colour of a piece of news, by its class in the stylesheet.
type tone string

const (
	good  tone = "good"
	warn  tone = "warn"
	bad   tone = "bad"
	busy  tone = "busy"
	plain tone = "plain"
)

// notice is the outcome of a POST, carried in a cookie to the page that
// follows, so that a reload neither sends the POST nor shows its news again.
type notice struct {
	Tone tone
	Text string
}

const (
	noticeCookie = "cutplan_notice"
	// maxNotice keeps the cookie, once encoded, below the 4 KiB that browsers allow.
	maxNotice = 2400
)

func (s *server) parseTemplates() map[string]*template.Template {
	shared := template.Must(template.New("").Funcs(s.functions()).ParseFS(files, "templates/shared/*.html"))
	names, _ := fs.Glob(files, "templates/*.html") // The pattern is well formed.
	pages := map[string]*template.Template{}
	for _, name := range names {
		pages[strings.TrimSuffix(path.Base(name), ".html")] = template.Must(template.Must(shared.Clone()).ParseFS(files, name))
	}
	return pages
}

// staticVersion changes with any static file, so that browsers may keep them for good.
var staticVersion = sync.OnceValue(func() string {
	hash := sha256.New()
	names, _ := fs.Glob(files, "static/*")
	for _, name := range names {
		content, _ := files.ReadFile(name) // An embedded file can always be read.
		hash.Write(content)
	}
	return hex.EncodeToString(hash.Sum(nil)[:6])
})

// render writes a page whole, or nothing.
func (s *server) render(w http.ResponseWriter, r *http.Request, name string, v view) error {
	f := v.framed()
	f.Section, _, _ = strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	f.CanSignOut, f.Notice = s.Access.lock != nil, takeNotice(w, r)
	var page bytes.Buffer
	if err := s.templates[name].ExecuteTemplate(&page, "layout", v); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(cmp.Or(f.status, http.StatusOK))
	_, _ = page.WriteTo(w) // There is no telling a client that has gone.
	return nil
}

func redirect(w http.ResponseWriter, r *http.Request, to string) error {
	http.Redirect(w, r, to, http.StatusSeeOther)
	return nil
}

// tell sends the browser to a page, which shows the text once.
func tell(w http.ResponseWriter, r *http.Request, to string, tone tone, text string) error {
	if len(text) > maxNotice {
		text = strings.ToValidUTF8(text[:maxNotice], "") + "…"
	}
	setCookie(w, r, noticeCookie, string(tone)+"."+base64.RawURLEncoding.EncodeToString([]byte(text)), time.Minute)
	return redirect(w, r, to)
}

// conclude ends a POST on a page that says it was done, or why it was refused.
func conclude(w http.ResponseWriter, r *http.Request, to string, err error, done string) error {
	if err == nil {
		return tell(w, r, to, good, done)
	}
	if p := problemOf(err); p != nil && p.status != http.StatusNotFound {
		return tell(w, r, to, bad, p.text)
	}
	return err
}

func takeNotice(w http.ResponseWriter, r *http.Request) *notice {
	cookie, err := r.Cookie(noticeCookie)
	// Another tab's refresh must not use the notice up.
	if err != nil || r.Header.Get("Cutplan-Refresh") != "" {
		return nil
	}
	setCookie(w, r, noticeCookie, "", -time.Second)
	kind, encoded, _ := strings.Cut(cookie.Value, ".")
	text, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return nil
	}
	return &notice{tone(kind), string(text)}
}

// pathNumber reads an id or a step from the path.
func pathNumber(r *http.Request, name string) (int64, error) {
	number, err := strconv.ParseInt(r.PathValue(name), 10, 64)
	if err != nil || number < 1 {
		return 0, errNoPage
	}
	return number, nil
}

// postedCount reads a whole number above zero from a form.
func postedCount(r *http.Request, name string) (int64, error) {
	text := r.PostFormValue(name)
	count, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || count < 1 {
		return 0, &problem{http.StatusBadRequest, fmt.Sprintf("The %s %q is not a whole number above zero.", name, text)}
	}
	return count, nil
}
