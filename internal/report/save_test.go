package report

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"cutplan/internal/cutting"
)

func TestEveryPlanSavesInEveryFormat(t *testing.T) {
	t.Parallel()
	for name, d := range samples(t) {
		folder := filepath.Join(t.TempDir(), "new", "folder")
		paths, err := d.SaveTo(folder, Options{}, Formats...)
		entries, _ := os.ReadDir(folder)
		if err != nil || len(paths) != len(Formats) || len(entries) != len(Formats) {
			t.Fatalf("%s: wrote %v, the folder holds %v, %v", name, paths, entries, err)
		}
		for i, path := range paths {
			if format, err := FormatOf(path); err != nil || format != Formats[i] {
				t.Errorf("%s is taken for %q, %v", path, format, err)
			}
		}
	}
}

func TestAFailedSaveLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "plan.pdf")
	if err := os.WriteFile(path, []byte("yesterday's"), 0o600); err != nil {
		t.Fatal(err)
	}
	d := onePart(t)
	if err := d.Save(path, PDF, Options{Step: 2}); !cutting.IsBadInput(err) || !strings.Contains(err.Error(), "no step 2: the plan has 1 step") {
		t.Errorf("got %v", err)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(folder); string(text) != "yesterday's" || len(entries) != 1 {
		t.Errorf("the file reads %q, among %v", text, entries)
	}
	lost := filepath.Join(folder, "no", "plan.pdf")
	if err := d.Save(lost, PDF, Options{}); !cutting.IsBadInput(err) || !strings.HasSuffix(err.Error(), "there is no folder "+filepath.Dir(lost)) {
		t.Errorf("got %v", err)
	}
}

func TestFileNamesAreSafe(t *testing.T) {
	for code, want := range map[string]string{
		"CHÊNE 19": "plan-7-CHENE-19.pdf", `../a/"b"` + "\r\n": "plan-7-a-b.pdf", "ДСП": "plan-7.pdf",
		strings.Repeat("x", 300): "plan-7-" + strings.Repeat("x", 40) + ".pdf",
	} {
		d := Document{details: Details{PlanID: 7, Material: Material{Code: code}}}
		if got := d.FileName(PDF); got != want {
			t.Errorf("%q: got %s, want %s", code, got, want)
		}
	}
}

func TestJobAndPlanReadBack(t *testing.T) {
	for name, d := range samples(t) {
		job, err := cutting.ReadJob(bytes.NewReader(written(t, d, Job, Options{})))
		if err != nil || !reflect.DeepEqual(job, d.job) {
			t.Fatalf("%s: the job came back as %+v, %v", name, job, err)
		}
		plan, err := cutting.ReadPlan(bytes.NewReader(written(t, d, JSON, Options{})))
		if err == nil {
			err = cutting.Verify(job, plan)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
