package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cutplan/internal/store/storetest"
)

func TestImport(t *testing.T) {
	url := storetest.URL(t)
	runScripts(t, "testdata/import", func(env *testscript.Env) error {
		env.Setenv("DATABASE_URL", url)
		return nil
	})
}
