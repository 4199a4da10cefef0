package web

import (
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	cookieName = "cutplan_pass"
	// A tablet at the saw should not ask for the password at every shift.
	passLife = 90 * 24 * time.Hour
	// keyRounds makes it slow to work back from a pass to the password.
	keyRounds = 200_000
	// One address may be wrong this often in one guessWindow.
	maxGuesses  = 10
	guessWindow = time.Minute
)

var (
	errNoPassword     = errors.New("a password is needed")
	errWrongPassword  = errors.New("that is not the password")
	errTooManyGuesses = errors.New("too many wrong passwords: wait a minute")
)

// lock checks the plant's one password. A browser trades it for a pass, a
// signed expiry time kept in a cookie. The key comes from the password alone,
// so a pass holds across restarts and services, and a new password ends them all.
type lock struct {
	digest [sha256.Size]byte
	key    []byte

	mu      sync.Mutex
	since   time.Time
	guesses map[string]int
}

func newLock(password string) (*lock, error) {
	key, err := pbkdf2.Key(sha256.New, password, []byte("cutplan pages pass"), keyRounds, sha256.Size)
	if err != nil {
		return nil, fmt.Errorf("use the password: %w", err)
	}
	return &lock{digest: sha256.Sum256([]byte(password)), key: key}, nil
}

// admit accepts a browser's pass, or the password by Basic authentication.
func (l *lock) admit(r *http.Request) error {
	if cookie, err := r.Cookie(cookieName); err == nil && l.holds(cookie.Value, time.Now()) {
		return nil
	}
	if _, password, ok := r.BasicAuth(); ok {
		return l.try(hostName(r.RemoteAddr), password, time.Now())
	}
	return errNoPassword
}

func (l *lock) try(client, password string, now time.Time) error {
	digest := sha256.Sum256([]byte(password))
	l.mu.Lock()
	defer l.mu.Unlock()
	if now.Sub(l.since) > guessWindow {
		l.since, l.guesses = now, map[string]int{}
	}
	if l.guesses[client] >= maxGuesses {
		return errTooManyGuesses
	}
	if subtle.ConstantTimeCompare(digest[:], l.digest[:]) != 1 {
		l.guesses[client]++
		return errWrongPassword
	}
	return nil
}

func (l *lock) pass(expires time.Time) string {
	stamp := strconv.FormatInt(expires.Unix(), 10)
	mac := hmac.New(sha256.New, l.key)
	mac.Write([]byte(stamp))
	return stamp + "." + base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

func (l *lock) holds(pass string, now time.Time) bool {
	stamp, _, _ := strings.Cut(pass, ".")
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	expires := time.Unix(seconds, 0)
	return err == nil && now.Before(expires) && hmac.Equal([]byte(pass), []byte(l.pass(expires)))
}

// challenge turns a program away, and tells it how to give the password.
func challenge(w http.ResponseWriter, reason error) {
	w.Header().Set("WWW-Authenticate", `Basic realm="cutplan", charset="UTF-8"`)
	http.Error(w, reason.Error(), lockedStatus(reason))
}

func lockedStatus(reason error) int {
	if errors.Is(reason, errTooManyGuesses) {
		return http.StatusTooManyRequests
	}
	return http.StatusUnauthorized
}
