// Package storetest gives each test a PostgreSQL database of its own. A test
// binary starts one private cluster when it first needs it, migrates a template
// once, and clones that for each test.
package storetest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"cutplan/internal/localdb"
	"cutplan/internal/store"
)

const template = "migrated"

var (
	inMain    bool
	dir       string
	server    *localdb.Server
	start     = sync.OnceValue(startCluster)
	databases atomic.Int64
)

// Main runs a package's tests and then removes the cluster. Call it from TestMain.
func Main(m interface{ Run() int }) { os.Exit(Run(m)) }

// Run is Main for a TestMain that has more to do: it returns the exit status.
func Run(m interface{ Run() int }) int {
	inMain = true
	status := m.Run()
	var err error
	if server != nil {
		err = server.Close()
	}
	if err = errors.Join(err, os.RemoveAll(dir)); err != nil {
		fmt.Fprintln(os.Stderr, "removing the test cluster:", err)
		return 1
	}
	return status
}

func startCluster() (err error) {
	if !inMain {
		return errors.New("TestMain must call storetest.Main")
	}
	ctx := context.Background()
	if dir, err = os.MkdirTemp("", "cutplan-test-"); err != nil {
		return err
	}
	if server, err = localdb.Open(ctx, localdb.Options{Dir: dir, Disposable: true}); err != nil {
		return err
	}
	if err := administer(`CREATE DATABASE ` + template); err != nil {
		return err
	}
	st, err := store.Open(ctx, server.URL(template))
	if err != nil {
		return err
	}
	defer st.Close()
	_, _, err = st.Migrate(ctx)
	return err
}

func administer(sql string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server.URL(localdb.Database))
	if err != nil {
		return err
	}
	_, err = conn.Exec(ctx, sql)
	return errors.Join(err, conn.Close(ctx))
}

// URL is the superuser's address of a new, migrated database.
func URL(t testing.TB) string {
	t.Helper()
	return clone(t, template)
}

// EmptyURL is the address of a new database that was never migrated.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return clone(t, "template0")
}

// clone leaves its database to go with the cluster: dropping one forces a
// checkpoint, which stalls the tests beside it.
func clone(t testing.TB, from string) string {
	t.Helper()
	if err := start(); err != nil {
		t.Fatal(err)
	}
	name := fmt.Sprintf("test_%d", databases.Add(1))
	if err := administer(`CREATE DATABASE ` + name + ` TEMPLATE ` + from); err != nil {
		t.Fatal(err)
	}
	return server.URL(name)
}

// Open is a store on a new, migrated database.
func Open(t testing.TB) *store.Store {
	t.Helper()
	return Connect(t, URL(t))
}

// Connect is a store that closes when the test ends.
func Connect(t testing.TB, url string) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(st.Close)
	return st
}
