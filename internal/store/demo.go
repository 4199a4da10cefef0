package store

import (
	"context"
	_ "embed"
)

//go:embed demo.sql
var samplePlant string

// ResetToSample erases all of cutplan's data, and loads the sample plant. It is
// for the demo's own database and no other.
func (s *Store) ResetToSample(ctx context.Context) error {
	if err := s.Exec(ctx, `DROP SCHEMA IF EXISTS cutplan, `+QueueSchema+` CASCADE`); err != nil {
		return err
	}
	s.pool.Reset()
	if _, _, err := s.Migrate(ctx); err != nil {
		return err
	}
	return s.Exec(ctx, samplePlant)
}
