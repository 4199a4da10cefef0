package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"time"
)

type file struct {
	name    string
	content []byte
	mode    fs.FileMode
}

// An archive unpacks into one folder.
type archive struct {
	folder   string
	files    []file
	modified time.Time
}

func (a archive) pack(asZip bool) (name string, content []byte, err error) {
	var packed bytes.Buffer
	if asZip {
		name, err = a.folder+".zip", a.writeZip(&packed)
	} else {
		name, err = a.folder+".tar.gz", a.writeTar(&packed)
	}
	return name, packed.Bytes(), err
}

func (a archive) writeTar(w io.Writer) error {
	compressed := gzip.NewWriter(w)
	out := tar.NewWriter(compressed)
	for _, f := range a.files {
		header := &tar.Header{Name: path.Join(a.folder, f.name), Mode: int64(f.mode), Size: int64(len(f.content)), ModTime: a.modified}
		if err := out.WriteHeader(header); err != nil {
			return err
		}
		if _, err := out.Write(f.content); err != nil {
			return err
		}
	}
	return errors.Join(out.Close(), compressed.Close())
}

func (a archive) writeZip(w io.Writer) error {
	out := zip.NewWriter(w)
	for _, f := range a.files {
		header := &zip.FileHeader{Name: path.Join(a.folder, f.name), Method: zip.Deflate, Modified: a.modified}
		header.SetMode(f.mode)
		entry, err := out.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.content); err != nil {
			return err
		}
	}
	return out.Close()
}
