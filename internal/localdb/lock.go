package localdb

import (
	"context"
	"errors"
	"os"
	"time"
)

type lockMode bool

const (
	shared    lockMode = false
	exclusive lockMode = true
)

// fileLock is a lock that the system releases when its process dies.
type fileLock struct{ file *os.File }

// tryLock returns nil if another holder is in the way.
func tryLock(path string, mode lockMode) (*fileLock, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	if locked, err := lockFile(file, mode); !locked {
		return nil, errors.Join(err, file.Close())
	}
	return &fileLock{file}, nil
}

func waitForLock(ctx context.Context, path string, mode lockMode) (*fileLock, error) {
	for {
		if lock, err := tryLock(path, mode); lock != nil || err != nil {
			return lock, err
		}
		if err := pause(ctx, 20*time.Millisecond); err != nil {
			return nil, err
		}
	}
}

func (l *fileLock) release() {
	// Closing is not enough: a child between fork and exec shares the file.
	_ = unlockFile(l.file)
	_ = l.file.Close()
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
