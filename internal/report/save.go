package report

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"cutplan/internal/cutting"
)

// FileName is a name for the document's file, such as plan-12-MDF18.pdf. It is
// plain ASCII, safe in any file system and in an HTTP header.
func (d *Document) FileName(format Format) string {
	const longestCode = 40
	unaccented := strings.Map(func(char rune) rune {
		if unicode.Is(unicode.Mn, char) {
			return -1
		}
		return char
	}, norm.NFD.String(d.details.Material.Code))
	code := strings.Join(strings.FieldsFunc(unaccented, func(char rune) bool {
		return char > unicode.MaxASCII || !unicode.IsLetter(char) && !unicode.IsDigit(char)
	}), "-")
	return joined("-", "plan", when(d.details.PlanID != 0, whole(d.details.PlanID)), code[:min(len(code), longestCode)]) + formats[format].ending
}

// SaveTo saves the document in a folder, which it makes if need be, once in
// each format. It returns the paths of the files that it wrote, and goes on
// after one that fails.
func (d *Document) SaveTo(folder string, options Options, chosen ...Format) ([]string, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil { //nolint:gosec // the user's umask decides who may read
		return nil, fmt.Errorf("making the folder for reports: %w", err)
	}
	var paths []string
	var failures error
	for _, format := range chosen {
		path := filepath.Join(folder, d.FileName(format))
		if err := d.Save(path, format, options); err != nil {
			failures = errors.Join(failures, err)
			continue
		}
		paths = append(paths, path)
	}
	return paths, failures
}

// Save writes a file whole or not at all: it is made beside its place, and
// moved there once it is on the disk. A device or a pipe is written directly.
func (d *Document) Save(path string, format Format, options Options) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	existing, err := os.Stat(path)
	switch {
	case err != nil:
		err = d.replace(target, nil, format, options)
	case existing.Mode().IsRegular():
		err = d.replace(target, existing, format, options)
	default:
		err = d.writeInPlace(path, format, options)
	}
	// The name of the temporary file would only puzzle.
	if failure, found := errors.AsType[*fs.PathError](err); found {
		err = failure.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return cutting.BadInput("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	} else if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func (d *Document) writeInPlace(path string, format Format, options Options) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0) //nolint:gosec // the user chose the path
	if err != nil {
		return err
	}
	return errors.Join(d.Write(file, format, options), file.Close())
}

func (d *Document) replace(path string, existing fs.FileInfo, format Format, options Options) (err error) {
	temporary := filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // the user's umask decides who may read
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = os.Remove(temporary) // the first error is the one to report
		}
	}()
	if existing != nil {
		_ = file.Chmod(existing.Mode().Perm()) // some shared folders have no modes
	}
	if err := errors.Join(d.Write(file, format, options), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
