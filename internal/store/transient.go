package store

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// Transient is true of an error that may pass if the call is repeated: a lost
// connection, a restart, a failover or a clash with another transaction.
func Transient(err error) bool {
	if code := sqlState(err); code != "" {
		return slices.ContainsFunc(transientStates, func(prefix string) bool { return strings.HasPrefix(code, prefix) })
	}
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	_, network := errors.AsType[net.Error](err)
	return connecting || network || pgconn.SafeToRetry(err) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

var transientStates = []string{
	"08",    // connection exception
	"25006", // read-only transaction: a standby that is not yet promoted
	"25P03", // idle in a transaction for too long
	"40",    // transaction rollback
	"53300", // too many connections
	"55P03", // lock not available
	"57P",   // shutdown, crash or start
}
