package planner

import (
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"cutplan/internal/store"
)

// probeTimeout is well inside the 10 s that Prometheus waits.
const probeTimeout = 5 * time.Second

// Health answers as long as the process does. It ignores the database, since
// restarting the service would not bring that back.
func (*Service) Health(w http.ResponseWriter, _ *http.Request) {
	_, _ = io.WriteString(w, "ok\n")
}

// Ready answers 503, with the reason, while the service cannot plan. It needs no
// password, so the reason holds no detail.
func (s *Service) Ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), probeTimeout)
	defer cancel()
	if !s.working.Load() {
		http.Error(w, "starting or stopping", http.StatusServiceUnavailable)
		return
	}
	switch err := s.Store.CheckSchema(ctx); {
	case errors.Is(err, store.ErrNewerSchema), errors.Is(err, store.ErrOlderSchema):
		http.Error(w, "the database's schema is not this program's", http.StatusServiceUnavailable)
	case err != nil:
		http.Error(w, "the database does not answer", http.StatusServiceUnavailable)
	default:
		_, _ = io.WriteString(w, "ok\n")
	}
}

// Metrics serves the plant's figures, and the process's own, to Prometheus.
func (s *Service) Metrics() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(figures{s.Store, s.Log}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}
