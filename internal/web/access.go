// Package web serves the pages of `planner serve`: templates embedded in the
// binary, plain forms, and one small script that the pages also work without.
package web

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
)

// Access decides who may see the pages: which host names are answered, and
// whether a password is asked for.
type Access struct {
	hosts []string
	// lock is nil where no password is asked for.
	lock *lock
}

// NewAccess is the access to a server that listens on an address such as
// "127.0.0.1:8080". It answers to its own names and to hosts. It fails if the
// address is not loopback and the password is empty.
func NewAccess(listen string, hosts []string, password string) (Access, error) {
	host, port, err := net.SplitHostPort(listen)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return Access{}, fmt.Errorf("--listen %q is not a host and a port, such as 127.0.0.1:8080", listen)
	}
	access := Access{hosts: []string{"localhost", "127.0.0.1", "::1"}}
	if host != "" {
		access.hosts = append(access.hosts, hostName(host))
	}
	for _, name := range hosts {
		if hostName(name) == "" || strings.ContainsAny(name, "/*, ") {
			return Access{}, fmt.Errorf("--host %q is not a host name, such as saw.example.com", name)
		}
		access.hosts = append(access.hosts, hostName(name))
	}
	if !isLoopback(hostName(host)) {
		if password == "" {
			return Access{}, fmt.Errorf("--listen %s can be reached from other machines, so it needs a password: set CUTPLAN_PASSWORD or give --password-file", listen)
		}
		if machine, err := os.Hostname(); err == nil {
			access.hosts = append(access.hosts, hostName(machine), hostName(machine)+".local")
		}
	}
	if password != "" {
		if access.lock, err = newLock(password); err != nil {
			return Access{}, err
		}
	}
	return access, nil
}

// Guard puts a handler that is not a page, such as the metrics, behind the
// same host names and password.
func (a Access) Guard(next http.Handler) http.Handler {
	return a.ownHostsOnly(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := a.admit(r); err != nil {
			challenge(w, err)
			return
		}
		next.ServeHTTP(w, r)
	}))
}

func (a Access) admit(r *http.Request) error {
	if a.lock == nil {
		return nil
	}
	return a.lock.admit(r)
}

// ownHostsOnly keeps out a site that points its own name at this machine,
// which a browser would otherwise take for the same origin.
func (a Access) ownHostsOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := hostName(r.Host)
		if !slices.Contains(a.hosts, name) && !arrivedAt(r, name) {
			http.Error(w, fmt.Sprintf("cutplan does not answer to the name %q. If it should, start planner serve with that name as --host.", name), http.StatusMisdirectedRequest)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// arrivedAt reports whether name is the address that the request came in on.
func arrivedAt(r *http.Request, name string) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(net.Addr)
	return ok && hostName(local.String()) == name
}

// hostName is the one spelling of a host: no port, brackets, capitals or final dot.
func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	host = strings.Trim(host, "[]")
	if address, err := netip.ParseAddr(host); err == nil {
		return address.Unmap().WithZone("").String()
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

func isLoopback(name string) bool {
	address, err := netip.ParseAddr(name)
	return name == "localhost" || err == nil && address.IsLoopback()
}
