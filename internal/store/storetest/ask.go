package storetest

import (
	"strings"
	"testing"
	"time"

	"cutplan/internal/store"
)

// Patience is how long a test waits for what must happen, on however slow a machine.
const Patience = 90 * time.Second

// Ask runs statements and gives the last one's rows as "a b; c d".
func Ask(t testing.TB, st *store.Store, sql string) string {
	t.Helper()
	answer, err := ask(t, st, sql)
	if err != nil {
		t.Fatalf("%s: %v", sql, err)
	}
	return answer
}

// Await asks until the answer is the wanted one, through a restart if need be.
func Await(t testing.TB, st *store.Store, sql, want string) {
	t.Helper()
	for deadline := time.Now().Add(Patience); ; time.Sleep(50 * time.Millisecond) {
		got, err := ask(t, st, sql)
		if err == nil && got == want {
			return
		}
		if time.Now().After(deadline) || err != nil && !store.Transient(err) {
			t.Fatalf("%s\n got %s (%v)\nwant %s", sql, got, err, want)
		}
	}
}

func ask(t testing.TB, st *store.Store, sql string) (string, error) {
	results, err := st.Query(t.Context(), sql)
	if err != nil {
		return "", err
	}
	var rows []string
	for _, row := range results[len(results)-1].Rows {
		cells := make([]string, len(row))
		for i, value := range row {
			if cells[i] = "null"; value != nil {
				cells[i] = *value
			}
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return strings.Join(rows, "; "), nil
}
