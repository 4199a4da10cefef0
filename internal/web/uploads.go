package web

import (
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"cutplan/internal/importer"
)

const (
	// An upload waits this long for its confirmation.
	uploadLife = time.Hour
	// Beyond these, the oldest uploads make room.
	maxUploads, maxUploadBytes = 32, 2 * importer.MaxFileSize
)

type uploadedFile struct {
	token, name string
	content     []byte
}

// uploads keeps files in memory between their preview and their confirmation,
// so that nothing of a file is stored before its user has agreed.
type uploads struct {
	mu    sync.Mutex
	files []uploadedFile
	// reading lets one file be read at a time, which bounds the memory that takes.
	reading sync.Mutex
}

func (u *uploads) put(name string, content []byte) (token string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	token = rand.Text()
	u.files = append(u.files, uploadedFile{token, name, content})
	size := 0
	for i, file := range slices.Backward(u.files) {
		if size += len(file.content); size > maxUploadBytes || len(u.files)-i > maxUploads {
			u.files = slices.Delete(u.files, 0, i+1)
			break
		}
	}
	time.AfterFunc(uploadLife, func() {
		u.mu.Lock()
		defer u.mu.Unlock()
		u.files = slices.DeleteFunc(u.files, func(file uploadedFile) bool { return file.token == token })
	})
	return token
}

func (u *uploads) get(token string) (uploadedFile, bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for _, file := range u.files {
		if file.token == token {
			return file, true
		}
	}
	return uploadedFile{}, false
}
