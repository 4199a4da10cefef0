package store

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// ErrNotFound matches a Refusal about a plan, step, material or order line that
// does not exist.
var ErrNotFound = errors.New("not found")

// Refusal says, in words fit to show a user, why the database will not do what
// was asked. Nothing was changed.
type Refusal struct {
	Message string
	// Conflict is true where the request was sound, but the state of a plan, its
	// orders or its stock does not allow it. Otherwise the request was at fault.
	Conflict bool
	cause    error
	missing  bool
}

func (r *Refusal) Error() string { return r.Message }

// Unwrap gives PostgreSQL's own error, if there was one.
func (r *Refusal) Unwrap() error { return r.cause }

// Is makes errors.Is find ErrNotFound.
func (r *Refusal) Is(target error) bool { return r.missing && target == ErrNotFound }

func refuse(format string, args ...any) error {
	return &Refusal{Message: fmt.Sprintf(format, args...)}
}

func notFound(format string, args ...any) error {
	return &Refusal{Message: fmt.Sprintf(format, args...), missing: true}
}

// The SQLSTATE codes and classes that the store tells apart.
const (
	badDataClass     = "22"
	constraintClass  = "23"
	deadlockDetected = "40P01"
	notPermitted     = "42501"
	wrongState       = "55000"
	lockNotAvailable = "55P03"
	noDataFound      = "P0002"
)

func sqlState(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

// explain turns what constraints and the schema's functions raise into a
// Refusal, and leaves every other error as it is.
func explain(err error) error {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	if _, explained := errors.AsType[*Refusal](err); explained || !ok {
		return err
	}
	refusal := &Refusal{Message: failure.Message, cause: err}
	switch code := failure.Code; {
	case code == noDataFound:
		refusal.missing = true
	case code == wrongState, code == notPermitted:
		refusal.Conflict = true
	case strings.HasPrefix(code, constraintClass), strings.HasPrefix(code, badDataClass):
		if strings.HasPrefix(failure.Detail, "Key ") {
			refusal.Message += ": " + failure.Detail
		}
	default:
		return err
	}
	return refusal
}
