package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cutplan/internal/store/storetest"
)

func TestReport(t *testing.T) {
	runScripts(t, "testdata/report", func(env *testscript.Env) error {
		env.Setenv("DATABASE_URL", storetest.URL(t))
		return nil
	})
}
