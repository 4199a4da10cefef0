package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"cutplan/internal/store/storetest"
)

// TestDatabaseScripts gives each script a migrated database, and an empty one.
func TestDatabaseScripts(t *testing.T) {
	t.Parallel()
	runScripts(t, "testdata/database", func(env *testscript.Env) error {
		env.Setenv("DATABASE_URL", storetest.URL(t))
		env.Setenv("EMPTY_URL", storetest.EmptyURL(t))
		env.Setenv("CUTPLAN_DATA_DIR", filepath.Join(env.WorkDir, "data"))
		return nil
	})
}

func TestSplitPassword(t *testing.T) {
	for _, c := range []struct{ address, rest, password string }{
		{"postgres://u:p%40ss+@a:1,b:2/db?sslmode=require&pool_max_conns=3", "postgres://u@a:1,b:2/db?sslmode=require", "p@ss+"},
		{"postgresql://u:p@ss@host/db", "postgresql://u@host/db", "p@ss"},
		{"postgres:///db?host=%2Frun&password=s%20t", "postgres:///db?host=%2Frun", "s t"},
		{"postgres://host:5432/db?user=a@b", "postgres://host:5432/db?user=a@b", ""},
		{`host=db password = 'it\'s so' user=u`, "host=db user=u", "it's so"},
		{`password=x host=db`, "host=db", "x"},
	} {
		if rest, password := splitPassword(c.address); rest != c.rest || password != c.password {
			t.Errorf("%s: got %q and %q", c.address, rest, password)
		}
	}
}

func TestReadText(t *testing.T) {
	for saved, want := range map[string]string{
		"é\r\n": "é\r\n", "\xef\xbb\xbfé": "é", "\xff\xfe\xe9\x00": "é", "\xfe\xff\x00\xe9": "é",
		"\xe9": "", "a\x00b\x00": "",
	} {
		if got, err := readText(strings.NewReader(saved)); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
	}
}
