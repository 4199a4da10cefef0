// Package store holds every SQL statement that Go sends, and every transaction.
// The life of a plan is not here: it is written once, as the SQL functions of
// package migrations, and this package calls them like any other client.
package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Store is a pool of connections to one database. It is safe for concurrent use.
type Store struct {
	pool *pgxpool.Pool
}

// minimumPool leaves room for heartbeats and pages beside the queue's listener
// and a save, however few cores the machine has. Connections open on demand.
const minimumPool = 10

// Open connects to a database. It neither migrates nor checks the schema.
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := poolConfig(url)
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connecting to the database: %w", err)
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("connecting to the database: %w", err)
	}
	return &Store{pool: pool}, nil
}

func poolConfig(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's message quotes the URL, and cannot be trusted to find
		// the password in one that is malformed.
		return nil, refuse("the database URL cannot be read: write it as postgres://user:password@host:5432/database, " +
			"with special characters percent-encoded, and check its options")
	}
	if plain, err := pgx.ParseConfig(url); err == nil && plain.RuntimeParams["pool_max_conns"] == "" {
		config.MaxConns = max(config.MaxConns, minimumPool)
	}
	if config.ConnConfig.RuntimeParams["application_name"] == "" {
		config.ConnConfig.RuntimeParams["application_name"] = "cutplan"
	}
	config.AfterConnect = func(_ context.Context, conn *pgx.Conn) error {
		registerLength(conn.TypeMap())
		return nil
	}
	return config, nil
}

// Close waits for connections in use and closes them all.
func (s *Store) Close() { s.pool.Close() }

// Pool is for the job queue, which brings its own statements.
func (s *Store) Pool() *pgxpool.Pool { return s.pool }

// Exec runs a statement in a transaction of its own. Without arguments, sql may
// be a script of several.
func (s *Store) Exec(ctx context.Context, sql string, args ...any) error {
	return s.transact(ctx, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, sql, args...)
		return err
	})
}

// transact runs work in a transaction, and again if the database chose it as
// the victim of a deadlock, which another program's transaction can cause.
func (s *Store) transact(ctx context.Context, work func(pgx.Tx) error) error {
	const tries = 4
	// The locking here relies on each statement seeing what was committed
	// before it, whatever default a shared database has.
	options := pgx.TxOptions{IsoLevel: pgx.ReadCommitted}
	for try := 1; ; try++ {
		err := pgx.BeginTxFunc(ctx, s.pool, options, work)
		if try == tries || sqlState(err) != deadlockDetected {
			return explain(err)
		}
	}
}

// read runs work on one unchanging view of the database.
func (s *Store) read(ctx context.Context, work func(pgx.Tx) error) error {
	options := pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}
	return explain(pgx.BeginTxFunc(ctx, s.pool, options, work))
}

// querier is a pool or a transaction.
type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

// planEachTime, as a query's first argument, keeps it from being prepared.
const planEachTime = pgx.QueryExecModeExec

// collect reads a query's rows into structs, column by field in order.
func collect[T any](ctx context.Context, db querier, sql string, args ...any) ([]T, error) {
	return gather(ctx, db, pgx.RowToStructByPos[T], sql, args)
}

// column reads a query of one column.
func column[T any](ctx context.Context, db querier, sql string, args ...any) ([]T, error) {
	return gather(ctx, db, pgx.RowTo[T], sql, args)
}

func gather[T any](ctx context.Context, db querier, scan pgx.RowToFunc[T], sql string, args []any) ([]T, error) {
	rows, err := db.Query(ctx, sql, args...)
	if err != nil {
		return nil, explain(err)
	}
	all, err := pgx.CollectRows(rows, scan)
	return all, explain(err)
}

func noRows(err error) bool { return errors.Is(err, pgx.ErrNoRows) }
