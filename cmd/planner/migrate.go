package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func init() { register(newMigrateCommand) }

func newMigrateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "migrate",
		Short: "Bring the database's schema up to date",
		Long: `Create the schemas cutplan and cutplan_queue, or bring them up to date. Nothing
else in the database is touched. It is safe to repeat, and to run from several
machines at once. The private database needs none of this: it migrates itself.`,
		Example: "  planner migrate --database-url postgres://planner@db.example.com/plant",
		Args:    exactly(),
	}
	db := databaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return db.connect(cmd, func(c connection) error {
			from, to, err := c.Migrate(cmd.Context())
			if err != nil {
				return err
			}
			if from == to {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "The schema is up to date, at version %d.\n", to)
			} else {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "Migrated the schema from version %d to %d.\n", from, to)
			}
			return err
		})
	}
	return cmd
}
