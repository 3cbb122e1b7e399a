package scenario

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

const javaCast = "thread a b\nlock m\nrwlock rw\ncondition c of m\nsemaphore s 1\nlatch l 1\n" +
	"phaser p 1\nstampedlock sl\nfuture f parks\nqueue q 2 fair\n"

// javaSteps has the plain step for each call.
var javaSteps = map[string]string{
	"LockSupport.park();":                           "park",
	"java.util.concurrent.locks.LockSupport.park()": "park",
	"park();":                        "park",
	"park;":                          "park",
	"LockSupport.park(this);":        "park this",
	`LockSupport.park("the gate");`:  "park the_gate",
	"LockSupport.park(null);":        "park",
	"LockSupport . unpark ( b ) ;":   "unpark b",
	"LockSupport.unpark(null);":      "unpark null",
	"LockSupport.parkNanos(1_000L);": "parkNanos 1000",

	"LockSupport.unpark(Thread.currentThread());":             "unpark a",
	"LockSupport.parkNanos(gate, TimeUnit.HOURS.toNanos(1));": "parkNanos 1h gate",
	"LockSupport.parkNanos(Duration.ofMillis(5).toNanos());":  "parkNanos 5ms",
	"LockSupport.parkNanos(5 * 1000 * 1000);":                 "parkNanos 5000000",
	"LockSupport.parkNanos(Long.MAX_VALUE);":                  "parkNanos max",
	"LockSupport.parkUntil(System.currentTimeMillis() + 5);":  "parkUntil +5ms",
	"LockSupport.parkUntil(System.currentTimeMillis() - 5);":  "parkUntil -5ms",
	"LockSupport.parkUntil(0);":                               "parkUntil 0",
	"LockSupport.setCurrentBlocker(null);":                    "setCurrentBlocker null",
	"LockSupport.getBlocker(b);":                              "getBlocker b",

	"b.interrupt();":                      "interrupt b",
	"Thread.currentThread().interrupt();": "interrupt a",
	"Thread.interrupted();":               "interrupted",
	"Thread.sleep(100);":                  "sleep 100ms",
	"TimeUnit.SECONDS.sleep(2);":          "sleep 2s",
	"b.start();":                          "start b",
	"b.join();":                           "join b",
	"b.join(0);":                          "join b",
	"b.join(5);":                          "join b 5ms",

	"m.lock();":                            "lock m",
	"m.tryLock(5, TimeUnit.MILLISECONDS);": "tryLock m 5ms",
	"rw.readLock().lock();":                "readLock rw",
	"rw.writeLock().tryLock(1, HOURS);":    "tryLock rw 1h",
	"c.awaitNanos(1000);":                  "await c 1us",
	"s.acquire(2);":                        "acquire s 2",
	"s.tryAcquire(2, TimeUnit.HOURS);":     "tryAcquire s 1 2h",
	"s.tryAcquire(3, 2, TimeUnit.HOURS);":  "tryAcquire s 3 2h",
	"l.countDown(); // a remark":           "countDown l",

	"p.bulkRegister(3);":                        "register p 3",
	"p.awaitAdvanceInterruptibly(2, 1, HOURS);": "awaitAdvanceInterruptibly p 2 1h",
	"long stamp = sl.readLock();":               "readLock sl",
	"s = sl.tryConvertToWriteLock(s);":          "tryConvertToWriteLock sl",
	"sl.tryWriteLock(1, TimeUnit.HOURS);":       "tryWriteLock sl 1h",
	"sl.unlock(stamp);":                         "unlock sl",
	"f.cancel(true);":                           "cancel f true",
	`q.offer("an item", 5, MILLISECONDS);`:      "offer q an_item 5ms",
	"q.put(7);":                                 "put q 7",
	"q.drainTo(list);":                          "drainTo q",

	"c.awaitUntil(new Date(System.currentTimeMillis() + 3600_000));": "awaitUntil c +1h",
}

func TestAJavaCallIsThePlainStep(t *testing.T) {
	for java, plain := range javaSteps {
		assert.Equal(t, read(t, javaCast+"a: "+plain), read(t, javaCast+"a: "+java), java)
	}
}

func TestJavaThatCannotBePlayed(t *testing.T) {
	for text, want := range map[string]string{
		"a: synchronized (m) {":                  `monitors do not use the Parker: write "lock m"`,
		"synchronized(m) {":                      `monitors do not use the Parker: write "lock m"`,
		"a: m.wait();":                           `monitors do not use the Parker: write "await c"`,
		"a: wait m":                              `monitors do not use the Parker: write "await c"`,
		"a: notify();":                           `monitors do not use the Parker: write "signal c"`,
		"a: m.notifyAll();":                      `monitors do not use the Parker: write "signalAll c"`,
		"a: if (m.tryLock()) {":                  `is not one call`,
		"a: m.lock());":                          `is not one call`,
		"a: m.lock(); m.unlock();":               `more than one statement`,
		"a: m.lock(5);":                          `lock does not take the argument "5"`,
		"a: b.park();":                           `park acts on the thread that calls it`,
		"a: LockSuport.park();":                  `unknown class "LockSuport": the nearest is "LockSupport"`,
		"a: LockSupport.prak();":                 `the nearest is "park"`,
		"a: LockSupport.parkNanos(delay);":       `cannot work out the time "delay"`,
		"a: rw.readLock();":                      `write "rw.readLock().lock()"`,
		"a: Thread.sleep(-1);":                   `throws on a negative time`,
		"a: sleep 1m":                            `write at most 30s`,
		"a: start a":                             `cannot start itself`,
		"a: start b\na: start b":                 `starts only once`,
		"a: unpark b\na: start b":                `before its start, which Java loses`,
		"b: park\na: start b":                    `uses b before its start`,
		"LockSupport.park();":                    `the step has no thread`,
		"a LockSupport.park();":                  `a colon is missing`,
		"ReentrantLock n = new ReentrantLock();": `cannot be written as Java: write lock NAME`,
		"a: x = m.tryLock();":                    `is not one call`,
		"a: ok = sl.validate(s);":                `validate gives no stamp`,
		"a: ws = sl.tryConvertToWriteLock(s);":   `one stamp for each lock, and a calls it "s"`,
	} {
		_, err := Read("f.park", strings.NewReader(javaCast+text))
		assert.ErrorContains(t, err, want, text)
	}
}
