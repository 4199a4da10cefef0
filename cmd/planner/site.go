package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"cutplan/internal/cutting"
	"cutplan/internal/planner"
	"cutplan/internal/web"
)

// A site is the address on which a service shows its pages and probes.
type site struct {
	listen       string
	hosts        []string
	passwordFile string

	access web.Access
	// listener is nil with --listen off.
	listener net.Listener
}

func siteFlags(cmd *cobra.Command) *site {
	s := &site{}
	cmd.Flags().StringVar(&s.listen, "listen", "127.0.0.1:8080", "`address` of the pages, or off; any but loopback needs a password")
	cmd.Flags().StringArrayVar(&s.hosts, "host", nil, "another host `name` to answer to; may be repeated")
	cmd.Flags().StringVar(&s.passwordFile, "password-file", "", "`file` that holds the pages' password (default $CUTPLAN_PASSWORD)")
	return s
}

// open checks the flags and takes the port.
func (s *site) open(cmd *cobra.Command) (err error) {
	if s.listen == off {
		return nil
	}
	password := os.Getenv("CUTPLAN_PASSWORD")
	if s.passwordFile != "" {
		text, err := readInput(cmd, s.passwordFile, readText)
		if err != nil {
			return cutting.BadInput("--password-file: %w", err)
		}
		if password = strings.TrimRight(text, "\r\n"); password == "" {
			return cutting.BadInput("--password-file %s is empty", s.passwordFile)
		}
	}
	if s.access, err = web.NewAccess(s.listen, s.hosts, password); err != nil {
		return cutting.BadInput("%w", err)
	}
	if s.listener, err = new(net.ListenConfig).Listen(cmd.Context(), "tcp", s.listen); err != nil {
		return fmt.Errorf("%w. Give another address with --listen, or --listen off", err)
	}
	return nil
}

func (s *site) close() {
	if s.listener != nil {
		_ = s.listener.Close()
	}
}

func (s *site) url() string { return "http://" + s.listener.Addr().String() }

// serve runs the service on the database, and the site beside it, until ctx ends.
func (s *site) serve(ctx context.Context, service *planner.Service, c connection) error {
	service.Store = c.Store
	if c.private != nil {
		service.Revive = c.private.Revive
	}
	log := service.Log.With("version", currentBuild().Version, "workers", service.Workers)
	if service.Schedule != nil {
		log = log.With("next_run", service.Schedule.Next(time.Now()))
	}
	if s.listener == nil {
		log.Info("serving")
		return service.Serve(ctx)
	}
	log.Info("serving", "pages", s.url())

	server := &http.Server{
		Handler:           s.handler(service),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(service.Log.Handler(), slog.LevelWarn),
	}
	working, stop := context.WithCancel(ctx)
	defer stop()
	ended := make(chan error, 1)
	go func() {
		ended <- server.Serve(s.listener)
		stop()
	}()
	err := service.Serve(working)

	closing, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if server.Shutdown(closing) != nil {
		_ = server.Close()
	}
	if failure := <-ended; !errors.Is(failure, http.ErrServerClosed) {
		return errors.Join(err, failure)
	}
	return err
}

// handler leaves the two probes open to all, since a supervisor has no password
// and they tell nothing of the plant.
func (s *site) handler(service *planner.Service) http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", service.Health)
	routes.HandleFunc("GET /readyz", service.Ready)
	routes.Handle("GET /metrics", s.access.Guard(service.Metrics()))
	pages := web.Config{Store: service.Store, Access: s.access, Location: service.Zone, Logger: service.Log}
	if service.Schedule != nil {
		pages.NextRun = service.Schedule.Next
	}
	routes.Handle("/", web.New(pages))
	return routes
}
