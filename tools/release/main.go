// Release builds the archives of a version, without cgo, and their checksums.
// From the repository's root:
//
//	go run ./tools/release [-output dist] [-platforms linux/amd64,...] v1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// shipped are the files and folders of the repository that go with the program.
var shipped = []string{"LICENSE", "README.md", "docs", "deploy"}

var versionForm = regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`)

func main() {
	output := flag.String("output", "dist", "folder for the archives")
	platforms := flag.String("platforms", allPlatforms, "systems to build for")
	flag.Parse()
	if flag.NArg() != 1 || !versionForm.MatchString(flag.Arg(0)) {
		fmt.Fprintln(os.Stderr, "usage: go run ./tools/release [flags] VERSION, with a version such as v1.0.0")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err := release(flag.Arg(0), *output, strings.Split(*platforms, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, output string, platforms []string) error {
	documents, committed, err := readRepository()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(output, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		system, processor, _ := strings.Cut(platform, "/")
		files, err := build(version, system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		a := archive{
			folder: strings.Join([]string{"cutplan", version, system, processor}, "_"),
			files:  append(files, documents...), modified: committed,
		}
		name, packed, err := a.pack(system == "windows")
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(output, name), packed, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(packed), name)
		fmt.Println(filepath.Join(output, name))
	}
	return os.WriteFile(filepath.Join(output, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// readRepository gives the shipped files that Git tracks, and the time of the
// last commit. Archives carry that time, so that a commit always packs the same.
func readRepository() (files []file, committed time.Time, err error) {
	listed, err := run(nil, "git", append([]string{"ls-files", "-z", "--"}, shipped...)...)
	if err != nil {
		return nil, committed, err
	}
	for _, name := range strings.FieldsFunc(listed, func(r rune) bool { return r == 0 }) {
		content, err := os.ReadFile(name)
		if err != nil {
			return nil, committed, err
		}
		files = append(files, file{name, content, 0o644})
	}
	stamp, err := run(nil, "git", "log", "-1", "--format=%ct")
	if err != nil {
		return nil, committed, err
	}
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	return files, time.Unix(seconds, 0).UTC(), err
}

// build gives the program for one platform, and the licences of what is linked into it.
func build(version, system, processor string) ([]file, error) {
	scratch, err := os.MkdirTemp("", "release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	name := "planner"
	if system == "windows" {
		name += ".exe"
	}
	env, target := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}, filepath.Join(scratch, name)
	if _, err := run(env, "go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", target, "./cmd/planner"); err != nil {
		return nil, err
	}
	program, err := os.ReadFile(target)
	if err != nil {
		return nil, err
	}
	notices, err := licences(env)
	return append([]file{{name, program, 0o755}}, notices...), err
}

func licences(env []string) ([]file, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
	listed, err := run(env, "go", "list", "-deps", "-f", format, "./cmd/planner")
	if err != nil {
		return nil, err
	}
	root, err := run(env, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules := append(strings.FieldsFunc(listed, func(r rune) bool { return r == '\n' }), "go "+root)
	slices.Sort(modules)
	var files []file
	for _, line := range slices.Compact(modules) {
		module, dir, _ := strings.Cut(line, " ")
		source := os.DirFS(dir)
		for _, pattern := range []string{"[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]*", "COPYING*", "NOTICE*"} {
			names, _ := fs.Glob(source, pattern) // The patterns are well formed.
			for _, name := range names {
				content, err := fs.ReadFile(source, name)
				if err != nil {
					return nil, err
				}
				files = append(files, file{path.Join("licenses", module, name), content, 0o644})
			}
		}
	}
	return files, nil
}

func run(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", program, args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}
