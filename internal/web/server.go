package web

import (
	"cmp"
	"embed"
	"errors"
	"html/template"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/importer"
	"cutplan/internal/store"
)

//go:embed templates static
var files embed.FS

// Config is what the pages stand on.
type Config struct {
	Store  *store.Store
	Access Access
	// Location is the plant's time zone. The default is the machine's.
	Location *time.Location
	// NextRun gives the first scheduled run after a time. Nil, or a zero
	// result, is no schedule.
	NextRun func(after time.Time) time.Time
	// Logger hears of faults. The default is slog's.
	Logger *slog.Logger
}

type server struct {
	Config
	templates map[string]*template.Template
	uploads   uploads
}

// handler answers a request, or returns the error to answer it with.
type handler func(http.ResponseWriter, *http.Request) error

const (
	// maxForm bounds a request's body, apart from an uploaded file.
	maxForm = 1 << 20
	// policy allows the pages' own files and nothing inline, so that text which
	// got past the templates' escaping could still do nothing.
	policy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// New is the handler of all pages, to be mounted at "/".
func New(config Config) http.Handler {
	config.Location, config.Logger = cmp.Or(config.Location, time.Local), cmp.Or(config.Logger, slog.Default())
	s := &server{Config: config}
	s.templates = s.parseTemplates()

	private := http.NewServeMux()
	for pattern, h := range s.routes() {
		private.Handle(pattern, s.serve(h))
	}
	public := http.NewServeMux()
	public.Handle("GET /static/{file}", s.serve(s.static))
	public.Handle("POST /sign-in", s.serve(s.signIn))
	public.Handle("/", s.signedInOnly(private))

	forgery := http.NewCrossOriginProtection()
	forgery.SetDenyHandler(s.serve(func(http.ResponseWriter, *http.Request) error {
		return &problem{http.StatusForbidden, "This request came from another site, so nothing was changed."}
	}))
	return s.Access.ownHostsOnly(withLimits(forgery.Handler(public)))
}

// routes is the site's map. Only a POST changes anything.
func (s *server) routes() map[string]handler {
	return map[string]handler{
		"GET /{$}":       s.overview,
		"POST /sign-out": s.signOut,

		"GET /plans":                        s.plans,
		"GET /plans/{id}":                   s.plan,
		"GET /plans/{id}/download/{format}": s.download,
		"POST /plans/{id}/release":          s.release,
		"POST /plans/{id}/cancel":           s.cancel,

		"GET /saw":                      s.sawPlans,
		"GET /saw/{id}":                 s.sawResume,
		"GET /saw/{id}/{step}":          s.sawStep,
		"POST /saw/{id}/{step}/cut":     s.sawCut,
		"GET /saw/{id}/{step}/spoiled":  s.sawSpoiled,
		"POST /saw/{id}/{step}/spoiled": s.sawSpoil,

		"GET /orders":               s.orders,
		"GET /orders/new":           s.newOrder,
		"POST /orders/new":          s.newOrder,
		"GET /orders/{id}":          s.order,
		"POST /orders/{id}":         s.order,
		"POST /orders/{id}/spoiled": s.spoilOrder,

		"GET /stock":                               s.stock,
		"GET /stock/new":                           s.newStock,
		"POST /stock/new":                          s.newStock,
		"GET /stock/{id}":                          s.stockLine,
		"POST /stock/{id}":                         s.stockLine,
		"GET /stock/{id}/defects":                  s.defects,
		"POST /stock/{id}/defects":                 s.defects,
		"POST /stock/{id}/defects/{defect}/remove": s.removeDefect,

		"GET /materials":       s.materials,
		"GET /materials/new":   s.newMaterial,
		"POST /materials/new":  s.newMaterial,
		"GET /materials/edit":  s.material,
		"POST /materials/edit": s.material,

		"GET /upload":                 s.uploadForm,
		"POST /upload":                s.upload,
		"GET /upload/{token}":         s.preview,
		"POST /upload/{token}":        s.confirm,
		"GET /upload/template/{kind}": s.fileTemplate,

		"GET /runs":      s.runs,
		"POST /runs":     s.planNow,
		"GET /runs/{id}": s.run,

		"GET /": func(http.ResponseWriter, *http.Request) error { return errNoPage },
	}
}

// withLimits bounds what a request may send and what a browser may do with the answer.
func withLimits(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		limit := int64(maxForm)
		if r.URL.Path == "/upload" {
			limit += importer.MaxFileSize
		}
		r.Body = http.MaxBytesReader(w, r.Body, limit)
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		// With no-referrer, a browser would hide the Origin of the pages' own forms.
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// problem is an error whose text is meant for the user.
type problem struct {
	status int
	text   string
}

func (p *problem) Error() string { return p.text }

var errNoPage = &problem{http.StatusNotFound, "There is no such page."}

func (s *server) serve(h handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var err error
		// A form that is only half read must not pass for one with empty fields.
		if r.ParseForm() != nil {
			err = &problem{http.StatusBadRequest, "The request is too large, or cannot be read."}
		} else {
			err = h(w, r)
		}
		if err != nil && r.Context().Err() == nil {
			s.fail(w, r, err)
		}
	})
}

type errorView struct {
	frame
	Text string
}

func (s *server) fail(w http.ResponseWriter, r *http.Request, err error) {
	p := problemOf(err)
	if p == nil {
		s.Logger.ErrorContext(r.Context(), "page failed", "method", r.Method, "path", r.URL.Path, "error", err)
		p = &problem{http.StatusInternalServerError, "The database did not answer, or cutplan is at fault. Try again: the service's log has the cause."}
	}
	title := "That did not work"
	if p.status == http.StatusNotFound {
		title = "Not found"
	}
	if err := s.render(w, r, "error", &errorView{frame{Title: title, status: p.status}, p.text}); err != nil {
		http.Error(w, p.text, p.status)
	}
}

// problemOf is what a user may be told of an error, or nil for a fault.
func problemOf(err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	refusal, ok := errors.AsType[*store.Refusal](err)
	switch {
	case !ok && cutting.IsBadInput(err):
		return &problem{http.StatusBadRequest, sentence(err.Error())}
	case !ok:
		return nil
	case errors.Is(err, store.ErrNotFound):
		return &problem{http.StatusNotFound, sentence(refusal.Message)}
	case refusal.Conflict:
		return &problem{http.StatusConflict, sentence(refusal.Message)}
	}
	return &problem{http.StatusBadRequest, sentence(refusal.Message)}
}

func (s *server) static(w http.ResponseWriter, r *http.Request) error {
	name := "static/" + r.PathValue("file")
	if _, err := files.ReadFile(name); err != nil {
		return errNoPage
	}
	if strings.HasSuffix(name, ".js") {
		// The Windows registry may give scripts a type that browsers refuse.
		w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	}
	if r.FormValue("v") == staticVersion() {
		w.Header().Set("Cache-Control", "max-age=31536000, immutable")
	}
	http.ServeFileFS(w, r, files, name)
	return nil
}

func (s *server) now() time.Time { return time.Now().In(s.Location) }
