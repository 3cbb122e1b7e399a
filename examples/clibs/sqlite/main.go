// Sqlite keeps a SQLite connection on one thread with package executor. A context interrupts a query
// that would never end, and the next query is unharmed. It needs SQLite's header and library, which
// are in Debian's libsqlite3-dev.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"
)

const (
	endless = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n`
	sum     = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 1000) SELECT sum(i) FROM n`
)

func run() (err error) {
	db, err := open(":memory:")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.close()) }()

	ctx, cancel := context.WithTimeout(context.Background(), 100*time.Millisecond)
	defer cancel()
	_, err = db.query(ctx, endless)
	fmt.Println("the endless query timed out:", errors.Is(err, context.DeadlineExceeded))

	rows, err := db.query(context.Background(), sum)
	fmt.Println("the next query returned:", rows)
	return err
}

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}
