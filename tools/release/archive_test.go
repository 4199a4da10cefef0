package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
	"time"
)

var sample = archive{
	folder: "cutplan_v1", modified: time.Unix(1e9, 0),
	files: []file{{"planner", []byte("program"), 0o755}, {"docs/rules.md", []byte("rules"), 0o644}},
}

func TestTarKeepsTheProgramExecutable(t *testing.T) {
	name, packed, err := sample.pack(false)
	if err != nil || name != "cutplan_v1.tar.gz" {
		t.Fatal(name, err)
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	entries := tar.NewReader(unpacked)
	for _, want := range sample.files {
		header, err := entries.Next()
		if err != nil {
			t.Fatal(err)
		}
		content, err := io.ReadAll(entries)
		if err != nil || header.Name != "cutplan_v1/"+want.name || header.FileInfo().Mode() != want.mode || !bytes.Equal(content, want.content) {
			t.Errorf("%s came back as %+v with %q, %v", want.name, header, content, err)
		}
	}
}

func TestZipHoldsEveryFile(t *testing.T) {
	name, packed, err := sample.pack(true)
	if err != nil || name != "cutplan_v1.zip" {
		t.Fatal(name, err)
	}
	entries, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range sample.files {
		if content, err := fs.ReadFile(entries, "cutplan_v1/"+want.name); err != nil || !bytes.Equal(content, want.content) {
			t.Errorf("%s came back as %q, %v", want.name, content, err)
		}
	}
}
