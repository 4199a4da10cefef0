// Package migrations is the database schema: tables, views and functions as
// goose migrations, one subject to a file. A released file never changes, and
// there is no way down but a backup.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"log/slog"

	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
)

// QueueSchema holds River's tables.
const QueueSchema = "cutplan_queue"

//go:embed *.sql
var files embed.FS

// NewProvider lists the migrations for a database. Both schemas must exist
// before any is applied, and the caller must keep other migrators out.
func NewProvider(db *sql.DB) (*goose.Provider, error) {
	return goose.NewProvider(goose.DialectPostgres, db, files,
		goose.WithTableName("cutplan.schema_version"),
		goose.WithDisableGlobalRegistry(true),
		goose.WithGoMigrations(queueMigration(1, 8)))
}

// queueMigration brings River's tables to a fixed version of its own, so that a
// version of this schema means the same tables whichever River is linked in.
// River needs a transaction for each of its steps, and resumes after a crash.
func queueMigration(version int64, riverVersion int) *goose.Migration {
	up := func(ctx context.Context, db *sql.DB) error {
		migrator, err := rivermigrate.New(riverdatabasesql.New(db),
			&rivermigrate.Config{Schema: QueueSchema, Logger: slog.New(slog.DiscardHandler)})
		if err != nil {
			return err
		}
		applied, err := migrator.ExistingVersions(ctx)
		if err != nil || len(applied) >= riverVersion {
			return err
		}
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, &rivermigrate.MigrateOpts{TargetVersion: riverVersion})
		return err
	}
	return goose.NewGoMigration(version, &goose.GoFunc{RunDB: up}, nil)
}
