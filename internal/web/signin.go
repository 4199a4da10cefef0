package web

import (
	"net/http"
	"strings"
	"time"
)

type signInView struct {
	frame
	Next, Problem string
}

// signedInOnly shows a browser the sign-in form in place of any page.
func (s *server) signedInOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := s.Access.admit(r)
		switch {
		case err == nil:
			next.ServeHTTP(w, r)
		case !strings.Contains(r.Header.Get("Accept"), "text/html"):
			challenge(w, err)
		default:
			view := &signInView{frame: frame{Title: "Sign in", Bare: true, status: lockedStatus(err)}, Next: r.URL.RequestURI()}
			if r.Method == http.MethodPost {
				view.Next, view.Problem = "/", "Nothing was changed. Sign in, then do it again."
			}
			if err := s.render(w, r, "signin", view); err != nil {
				s.fail(w, r, err)
			}
		}
	})
}

func (s *server) signIn(w http.ResponseWriter, r *http.Request) error {
	lock, next := s.Access.lock, ownPath(r.PostFormValue("next"), "/")
	if lock == nil {
		return redirect(w, r, next)
	}
	if err := lock.try(hostName(r.RemoteAddr), r.PostFormValue("password"), time.Now()); err != nil {
		return s.render(w, r, "signin", &signInView{frame{Title: "Sign in", Bare: true, status: lockedStatus(err)}, next, sentence(err.Error())})
	}
	setCookie(w, r, cookieName, lock.pass(time.Now().Add(passLife)), passLife)
	return redirect(w, r, next)
}

func (s *server) signOut(w http.ResponseWriter, r *http.Request) error {
	setCookie(w, r, cookieName, "", -time.Second)
	return redirect(w, r, "/")
}

// ownPath is the path if it stays on this site, and else the fallback.
// Browsers read a backslash as a slash, and skip tabs and line ends.
func ownPath(path, fallback string) string {
	if !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.ContainsAny(path, "\\\t\r\n") {
		return fallback
	}
	return path
}

// setCookie sets a cookie, or with a negative life removes it.
func setCookie(w http.ResponseWriter, r *http.Request, name, value string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: name, Value: value, Path: "/", MaxAge: int(life.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https",
	})
}
