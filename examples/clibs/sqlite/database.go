package main

/*
#cgo LDFLAGS: -lsqlite3
#include <sqlite3.h>
#include <stdlib.h>
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"time"
	"unsafe"

	"github.com/go-parker/parker"
	"github.com/go-parker/parker/executor"
)

// A database is one SQLite connection that any goroutine may query. It is opened without SQLite's own
// mutex, and only its executor's thread uses it, except to interrupt.
type database struct {
	calls  *executor.Executor
	handle *C.sqlite3 // nil once closed
}

func open(path string) (*database, error) {
	calls, err := executor.New(parker.WithName("sqlite"))
	if err != nil {
		return nil, err
	}
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name)) // safe, since Call returns only when its function has
	handle, err := executor.Call(context.Background(), calls, func(context.Context) (handle *C.sqlite3, err error) {
		const flags = C.SQLITE_OPEN_READWRITE | C.SQLITE_OPEN_CREATE | C.SQLITE_OPEN_NOMUTEX
		if C.sqlite3_open_v2(name, &handle, flags, nil) != C.SQLITE_OK {
			defer C.sqlite3_close(handle)
			return nil, fmt.Errorf("cannot open %q: %w", path, lastError(handle))
		}
		return handle, nil
	})
	if err != nil {
		calls.Close()
		return nil, err
	}
	return &database{calls, handle}, nil
}

// query runs the first statement of sql, and returns the first column of each row. If ctx ends, a
// query that is queued never begins, and one that is running is interrupted.
func (db *database) query(ctx context.Context, sql string) ([]string, error) {
	text := C.CString(sql)
	defer C.free(unsafe.Pointer(text))
	return executor.Call(ctx, db.calls, func(ctx context.Context) ([]string, error) {
		if db.handle == nil {
			return nil, executor.ErrClosed
		}
		defer abortOnDone(ctx, func() { C.sqlite3_interrupt(db.handle) })()
		rows, err := db.run(text)
		if err != nil && C.sqlite3_errcode(db.handle) == C.SQLITE_INTERRUPT {
			err = fmt.Errorf("%w: %w", err, ctx.Err())
		}
		return rows, err
	})
}

// abortOnDone calls abort from when ctx ends until stop is called. It handles both races:
//   - An abort may come too early, and SQLite forgets one that finds no statement running. So it repeats.
//   - An abort may come too late, and hit the next query. So stop waits for the last one to return.
func abortOnDone(ctx context.Context, abort func()) (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	prevent := context.AfterFunc(ctx, func() {
		defer close(stopped)
		for {
			abort()
			select {
			case <-stopping:
				return
			case <-time.After(time.Millisecond):
			}
		}
	})
	return func() {
		close(stopping)
		if !prevent() {
			<-stopped
		}
	}
}

func (db *database) run(sql *C.char) (rows []string, err error) {
	var statement *C.sqlite3_stmt
	if C.sqlite3_prepare_v2(db.handle, sql, -1, &statement, nil) != C.SQLITE_OK {
		return nil, lastError(db.handle)
	}
	if statement == nil {
		return nil, errors.New("sqlite: the query has no statement")
	}
	defer C.sqlite3_finalize(statement)
	for {
		switch C.sqlite3_step(statement) {
		case C.SQLITE_ROW:
			rows = append(rows, C.GoString((*C.char)(unsafe.Pointer(C.sqlite3_column_text(statement, 0)))))
		case C.SQLITE_DONE:
			return rows, nil
		default:
			return nil, lastError(db.handle)
		}
	}
}

func lastError(handle *C.sqlite3) error {
	return errors.New("sqlite: " + C.GoString(C.sqlite3_errmsg(handle)))
}

// close lets the queries that came before it finish. Later ones get executor.ErrClosed.
func (db *database) close() error {
	defer db.calls.Close()
	return db.calls.Do(context.Background(), func() {
		C.sqlite3_close_v2(db.handle) // which always succeeds
		db.handle = nil
	})
}
