package web

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func mustAccess(t testing.TB, listen, password string, hosts ...string) Access {
	t.Helper()
	access, err := NewAccess(listen, hosts, password)
	if err != nil {
		t.Fatal(err)
	}
	return access
}

// guarded is the status that Guard gives a request. Nothing is sent anywhere.
func guarded(access Access, r *http.Request) int {
	w := httptest.NewRecorder()
	access.Guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
	return w.Code
}

func TestOnlyLoopbackStartsWithoutAPassword(t *testing.T) {
	for listen, want := range map[string]string{
		"127.0.0.1:8080": "", "127.0.0.2:0": "", "[::1]:80": "", "LocalHost:8080": "",
		":8080": "needs a password", "0.0.0.0:8080": "needs a password", "[::]:8080": "needs a password",
		"192.0.2.7:8080": "needs a password", "localhost.example:80": "needs a password",
		"8080": "not a host and a port", "localhost:99999": "not a host and a port", "": "not a host and a port",
	} {
		_, err := NewAccess(listen, nil, "")
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("listen %q: got %v, want %q", listen, err, want)
		}
	}
	if _, err := NewAccess("127.0.0.1:80", []string{"http://saw.example"}, ""); err == nil {
		t.Error("a URL passed for a host name")
	}
}

func TestOnlyOwnHostNamesAreAnswered(t *testing.T) {
	access := mustAccess(t, "127.0.0.1:8080", "", "Saw.example")
	local := &net.TCPAddr{IP: net.ParseIP("192.0.2.7"), Port: 8080}
	for host, answered := range map[string]bool{
		"localhost:8080": true, "127.0.0.1": true, "[::1]:8080": true, "saw.example.:443": true, "192.0.2.7:8080": true,
		"other.example": false, "localhost.other.example:8080": false, "192.0.2.8:8080": false, "": false,
	} {
		r := httptest.NewRequestWithContext(context.WithValue(t.Context(), http.LocalAddrContextKey, local), http.MethodGet, "/", nil)
		r.Host = host
		if status := guarded(access, r); (status == http.StatusOK) != answered {
			t.Errorf("host %q: status %d", host, status)
		}
	}
}

func TestProgramsGiveThePasswordByBasicAuthentication(t *testing.T) {
	access := mustAccess(t, ":8080", "größe 12")
	for password, want := range map[string]int{"größe 12": http.StatusOK, "größe": http.StatusUnauthorized, "": http.StatusUnauthorized} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost/metrics", nil)
		if password != "" {
			r.SetBasicAuth("anyone", password)
		}
		if status := guarded(access, r); status != want {
			t.Errorf("password %q: status %d, want %d", password, status, want)
		}
	}
}

func TestAPassEndsWithItsTimeOrItsPassword(t *testing.T) {
	lock, now := mustAccess(t, ":80", "one").lock, time.Now()
	pass := lock.pass(now.Add(passLife))
	switch {
	case !mustAccess(t, ":80", "one").lock.holds(pass, now):
		t.Error("a pass does not survive a restart")
	case lock.holds(pass, now.Add(passLife+time.Second)):
		t.Error("a pass outlives its time")
	case lock.holds("9"+pass, now):
		t.Error("a pass can be extended")
	case mustAccess(t, ":80", "two").lock.holds(pass, now):
		t.Error("a pass outlives its password")
	}
}

func TestWrongPasswordsPauseOneAddress(t *testing.T) {
	lock, now := mustAccess(t, ":80", "right").lock, time.Now()
	for range maxGuesses {
		if err := lock.try("a", "wrong", now); !errors.Is(err, errWrongPassword) {
			t.Fatal(err)
		}
	}
	if err := lock.try("a", "right", now); !errors.Is(err, errTooManyGuesses) {
		t.Errorf("during the pause: %v", err)
	}
	if err := errors.Join(lock.try("b", "right", now), lock.try("a", "right", now.Add(2*guessWindow))); err != nil {
		t.Errorf("from elsewhere, or later: %v", err)
	}
}
