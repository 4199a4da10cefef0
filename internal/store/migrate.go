package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"cutplan/migrations"
)

// QueueSchema is where River's client finds its tables.
const QueueSchema = migrations.QueueSchema

// What CheckSchema can find.
var (
	ErrNewerSchema = errors.New("the database is newer than this program")
	ErrOlderSchema = errors.New("the database is not up to date")
)

// The first keys of advisory locks. They spell "cut" and a letter, to stay
// clear of other programs in the database.
const (
	migrationLock = 0x6375744d
	materialLock  = 0x63757443
)

const oldestPostgreSQL = 15

// Migrate brings the schema up to date, and says from and to which version.
// Any number of processes may call it at once.
func (s *Store) Migrate(ctx context.Context) (from, to int64, err error) {
	err = s.withMigrations(func(provider *goose.Provider) error {
		to = newest(provider)
		if from, err = s.schemaVersion(ctx); err != nil || from >= to {
			return err
		}
		unlock, err := s.lockMigrations(ctx)
		if err != nil {
			return err
		}
		defer unlock()
		if from, err = s.schemaVersion(ctx); err != nil || from >= to {
			return err
		}
		if err := s.createSchemas(ctx); err != nil {
			return err
		}
		_, err = provider.Up(ctx)
		return err
	})
	if err != nil {
		return from, to, fmt.Errorf("migrating the database: %w", err)
	}
	return from, to, compareVersions(max(from, to), to)
}

// CheckSchema fails with ErrOlderSchema or ErrNewerSchema unless the database
// has the very version that this program was built for.
func (s *Store) CheckSchema(ctx context.Context) error {
	version, err := s.schemaVersion(ctx)
	if err != nil {
		return err
	}
	return s.withMigrations(func(provider *goose.Provider) error {
		return compareVersions(version, newest(provider))
	})
}

func compareVersions(database, program int64) error {
	switch {
	case database > program:
		return fmt.Errorf("%w: its schema has version %d, the program knows %d. Upgrade planner",
			ErrNewerSchema, database, program)
	case database < program:
		return fmt.Errorf(`%w: its schema has version %d, the program needs %d. Run "planner migrate"`,
			ErrOlderSchema, database, program)
	}
	return nil
}

// withMigrations uses connections outside the pool, which may be too small to
// migrate with, and would keep statements prepared for the old schema.
func (s *Store) withMigrations(use func(*goose.Provider) error) error {
	db := stdlib.OpenDB(*s.pool.Config().ConnConfig)
	provider, err := migrations.NewProvider(db)
	if err == nil {
		err = use(provider)
	}
	return errors.Join(err, db.Close())
}

func newest(provider *goose.Provider) int64 {
	sources := provider.ListSources()
	return sources[len(sources)-1].Version
}

// schemaVersion is 0 for a database that was never migrated.
func (s *Store) schemaVersion(ctx context.Context) (version int64, err error) {
	var exists bool
	err = s.pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM pg_tables WHERE (schemaname, tablename) = ('cutplan', 'schema_version'))`).Scan(&exists)
	if err == nil && exists {
		err = s.pool.QueryRow(ctx, `SELECT coalesce(max(version_id), 0) FROM cutplan.schema_version`).Scan(&version)
	}
	return version, explain(err)
}

// lockMigrations waits for its turn. The lock belongs to an open transaction,
// not to a session as goose's does, so it also holds behind PgBouncer, and it
// passes on without polling.
func (s *Store) lockMigrations(ctx context.Context) (unlock func(), err error) {
	conn, err := pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = conn.Close(context.WithoutCancel(ctx)) }
	_, err = conn.Exec(ctx, fmt.Sprintf(`
		BEGIN;
		SET LOCAL idle_in_transaction_session_timeout = 0;
		SELECT pg_advisory_xact_lock(%d, 0)`, migrationLock))
	if err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

// createSchemas asks for no right that it does not need: an administrator may
// have made the schemas for an owner who cannot.
func (s *Store) createSchemas(ctx context.Context) error {
	var major int
	if err := s.pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::int / 10000`).Scan(&major); err != nil {
		return err
	}
	if major < oldestPostgreSQL {
		return fmt.Errorf("the server is PostgreSQL %d, and %d or newer is needed", major, oldestPostgreSQL)
	}
	missing, err := column[string](ctx, s.pool,
		`SELECT unnest(ARRAY['cutplan', $1]) EXCEPT SELECT nspname::text FROM pg_namespace`, QueueSchema)
	if err != nil {
		return err
	}
	for _, schema := range missing {
		if err := s.Exec(ctx, `CREATE SCHEMA `+pgx.Identifier{schema}.Sanitize()); err != nil {
			return err
		}
	}
	return nil
}
