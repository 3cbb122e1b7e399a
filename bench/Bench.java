import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;

/** HotSpot's side of the benchmark: the protocol and the workloads of internal/worker. */
public class Bench {
  static final int MAX_SAMPLES = 1 << 17;
  static final long STOP = -1;
  static final BufferedReader IN = new BufferedReader(new InputStreamReader(System.in));

  static final class Outcome {
    long ops, nanos;
    long[] samples = new long[0], counts = new long[0];
    int sampleCount;

    void add(long sample) {
      if (sampleCount == samples.length) samples = Arrays.copyOf(samples, 2 * sampleCount + 1024);
      samples[sampleCount++] = sample;
    }
  }

  interface Workload { Outcome run(long length, boolean sampled) throws Exception; }
  interface Batch { void run(int n) throws Exception; }
  interface Timed { long run() throws Exception; }
  interface Body { void run() throws Exception; }

  static final ThreadFactory PLATFORM = Thread::new;
  static ThreadFactory contender; // makes the threads of the current trial

  /** By reflection, so that JDK 17 can compile this file. */
  static ThreadFactory virtualThreads() throws ReflectiveOperationException {
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    return (ThreadFactory) Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
  }

  public static void main(String[] args) throws Exception {
    String answer = "hello " + Runtime.version().feature() + " " + System.getProperty("java.vm.name") + " " + Runtime.version();
    while (true) {
      String[] words = exchange(answer).split(" ");
      String kind = words[0];
      boolean fair = words[1].endsWith("-fair"), virtual = words[1].endsWith("-virtual");
      int threads = Integer.parseInt(words[2]), inside = Integer.parseInt(words[3]), outside = Integer.parseInt(words[4]);
      boolean pinned = !words[5].equals("0") && !virtual;
      long length = Long.parseLong(words[6]);
      contender = virtual ? virtualThreads() : PLATFORM;
      String[] result = new String[1];
      // A new thread, with no permit left over. A queue's only keeps time, which busy virtual threads would delay.
      spawn(kind.equals("queue") ? PLATFORM : contender, () -> result[0] = switch (kind) {
        case "own" -> ownPermit(length);
        case "ring" -> new Ring(threads, pinned).play(length);
        case "wait" -> measure(length, (nanos, sampled) -> sum(nanos, () -> waitOut(inside)));
        case "sparse" -> new Sparse().play(length, inside, pinned);
        case "start" -> measure(length, (nanos, sampled) -> repeat(nanos, sampled, 8, Bench::startAndJoin));
        case "condition" -> new Rally().play(length);
        case "queue" -> new Pipe(inside, fair).play(threads, length);
        default -> new Arena(kind, fair, inside, outside).play(threads, length);
      }).join();
      answer = result[0];
    }
  }

  /** Starts the second thread of two, and if asked, pins both. */
  static Thread spawnOther(boolean pinned, Body body) throws IOException {
    if (!pinned) return spawn(body);
    CompletableFuture<Void> placed = new CompletableFuture<>();
    Thread other = spawn(() -> {
      pin(1);
      placed.complete(null);
      body.run();
    });
    placed.join();
    pin(0);
    return other;
  }

  /** Has the main process pin the calling thread, which Java cannot do. */
  static void pin(int place) throws IOException {
    exchange("pin " + Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName() + " " + place);
  }

  static String exchange(String line) throws IOException {
    System.out.println(line);
    String next = IN.readLine();
    if (next == null) Runtime.getRuntime().halt(0);
    return next;
  }

  static void require(boolean ok, String problem) {
    if (!ok) {
      System.out.println("error " + problem);
      Runtime.getRuntime().halt(1);
    }
  }

  static Thread spawn(Body body) {
    return spawn(contender, body);
  }

  static Thread spawn(ThreadFactory factory, Body body) {
    Thread thread = factory.newThread(() -> {
      try {
        body.run();
      } catch (Throwable failure) {
        require(false, failure.toString());
      }
    });
    thread.start();
    return thread;
  }

  static String measure(long length, Workload workload) throws Exception {
    workload.run(length / 4, false);
    exchange("ready");
    Outcome timed = workload.run(length, false);
    exchange("done");
    Outcome sampled = timed.sampleCount > 0 ? timed : workload.run(length / 2, true);
    Arrays.sort(sampled.samples, 0, sampled.sampleCount);
    StringBuilder line = new StringBuilder("result ").append(timed.ops).append(' ').append(timed.nanos);
    for (long percent : new long[] {50, 99}) line.append(' ').append(sampled.samples[(int) (sampled.sampleCount * percent / 100)]);
    for (long count : timed.counts) line.append(' ').append(count);
    return line.toString();
  }

  static Outcome repeat(long length, boolean sampled, int batch, Batch operations) throws Exception {
    Outcome o = new Outcome();
    if (sampled) {
      batch = 1;
      o.samples = new long[MAX_SAMPLES];
    }
    long start = System.nanoTime(), last = start;
    do {
      operations.run(batch);
      long at = System.nanoTime();
      if (sampled) o.add(at - last);
      o.ops += batch;
      o.nanos = at - start;
      last = at;
    } while (o.nanos < length && o.sampleCount < MAX_SAMPLES);
    return o;
  }

  static Outcome sum(long length, Timed operation) throws Exception {
    Outcome o = new Outcome();
    for (long end = System.nanoTime() + length; o.ops == 0 || System.nanoTime() < end; o.ops++) {
      long sample = operation.run();
      o.add(sample);
      o.nanos += sample;
    }
    return o;
  }

  static long waitOut(long nanos) {
    long end = System.nanoTime() + nanos;
    for (int parks = 0; nanos > 0; nanos = end - System.nanoTime()) {
      require(parks++ < 3, "a timed park keeps returning early");
      LockSupport.parkNanos(nanos);
    }
    return -nanos;
  }

  static String ownPermit(long length) throws Exception {
    Thread self = Thread.currentThread();
    String result = measure(length, (nanos, sampled) -> repeat(nanos, sampled, 1000, n -> {
      for (int i = 0; i < n; i++) {
        LockSupport.unpark(self);
        LockSupport.park();
      }
    }));
    waitOut(1_000_000);
    return result;
  }

  static void startAndJoin(int n) throws Exception {
    int[] ran = new int[1];
    for (int i = 0; i < n; i++) spawn(() -> ran[0]++).join();
    require(ran[0] == n, "a thread did not run");
  }

  /** Superclasses are laid out first, which is how plain Java keeps fields on separate cache lines. */
  static class Pad { long p0, p1, p2, p3, p4, p5, p6, p7, p8, p9, pa, pb, pc, pd, pe, pf; }
  static class Word extends Pad { volatile long value; }
  static final class PaddedWord extends Word { long q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, qa, qb, qc, qd, qe, qf; }

  static class Circle {
    static final AtomicLongFieldUpdater<Word> WORD = AtomicLongFieldUpdater.newUpdater(Word.class, "value");
    final Word turn = new PaddedWord(), sentAt = new PaddedWord();
    final AtomicLong futile = new AtomicLong();

    boolean takeTurn(long hop) {
      LockSupport.park();
      if (WORD.compareAndSet(turn, hop, hop + 1)) return true;
      for (; !WORD.compareAndSet(turn, hop, hop + 1); LockSupport.park()) {
        if (turn.value == STOP) return false;
      }
      futile.incrementAndGet();
      return true;
    }

    void stop(long hops, Thread... others) throws InterruptedException {
      turn.value = STOP;
      for (Thread thread : others) {
        LockSupport.unpark(thread);
        thread.join();
      }
      require(futile.get() <= hops * 3 / 4 + 3, "parks keep returning for nothing");
    }
  }

  static final class Ring extends Circle {
    final int size;
    final Thread[] threads;
    volatile Outcome latencies; // null unless the pass is sampled

    Ring(int size, boolean pinned) throws IOException {
      this.size = size;
      threads = new Thread[size];
      threads[0] = Thread.currentThread();
      for (int i = 1; i < size; i++) {
        int place = i, next = (i + 1) % size;
        threads[i] = spawnOther(pinned, () -> {
          for (long hop = place; receive(hop); hop += size) wake(next);
        });
      }
    }

    boolean receive(long hop) {
      if (!takeTurn(hop)) return false;
      Outcome o = latencies;
      if (o != null) {
        long at = System.nanoTime(), sent = WORD.getAndSet(sentAt, 0);
        synchronized (o) {
          if (sent != 0) o.add(at - sent);
        }
      }
      return true;
    }

    void wake(int place) {
      if (latencies != null) sentAt.value = System.nanoTime();
      LockSupport.unpark(threads[place]);
    }

    String play(long length) throws Exception {
      Word hops = new PaddedWord();
      turn.value = 1;
      String result = measure(length, (nanos, sampled) -> {
        Outcome o = new Outcome();
        if (sampled) latencies = o;
        Outcome laps = repeat(nanos, false, Math.max(1, 32 / size), n -> {
          long hop = hops.value;
          for (int i = 0; i < n; i++) {
            wake(1);
            receive(hop += size);
          }
          hops.value = hop;
        });
        o.ops = laps.ops * size;
        o.nanos = laps.nanos;
        return o;
      });
      stop(hops.value, Arrays.copyOfRange(threads, 1, size));
      return result;
    }
  }

  static final class Sparse extends Circle {
    volatile long used, latency, received;

    String play(long length, int gapNanos, boolean pinned) throws Exception {
      ThreadMXBean clock = ManagementFactory.getThreadMXBean();
      Thread sleeper = spawnOther(pinned, () -> {
        for (long hop = 2; takeTurn(hop); hop += 2) {
          latency = System.nanoTime() - sentAt.value;
          used = clock.getCurrentThreadCpuTime();
          received = hop / 2;
        }
      });
      String result = measure(length, (nanos, sampled) -> {
        long before = used;
        Outcome o = sum(nanos, () -> {
          long sent = received + 1;
          sentAt.value = System.nanoTime();
          turn.value = 2 * sent;
          LockSupport.unpark(sleeper);
          do Thread.sleep(gapNanos / 1_000_000); while (received != sent);
          return latency;
        });
        o.nanos = used - before;
        return o;
      });
      stop(received, sleeper);
      return result;
    }
  }

  static final class Rally {
    final Lock lock = new ReentrantLock();
    final Condition changed = lock.newCondition();
    long turn, signalledAt;
    boolean over;
    Outcome latencies; // null unless the pass is sampled

    boolean takeTurn(int parity) throws InterruptedException {
      lock.lock();
      while (turn % 2 != parity && !over) changed.await();
      if (latencies != null) {
        long at = System.nanoTime();
        if (signalledAt != 0) latencies.add(at - signalledAt);
        signalledAt = at;
      }
      turn++;
      boolean going = !over;
      changed.signal();
      lock.unlock();
      return going;
    }

    void locked(Runnable action) {
      lock.lock();
      action.run();
      lock.unlock();
    }

    String play(long length) throws Exception {
      Thread other = spawn(() -> { while (takeTurn(1)) {} });
      String result = measure(length, (nanos, sampled) -> {
        Outcome o = new Outcome();
        locked(() -> latencies = sampled ? o : null);
        Outcome pairs = repeat(nanos, false, 16, n -> { for (int i = 0; i < n; i++) takeTurn(0); });
        locked(() -> latencies = null);
        o.ops = 2 * pairs.ops;
        o.nanos = pairs.nanos;
        return o;
      });
      locked(() -> { over = true; changed.signal(); });
      other.join();
      return result;
    }
  }

  static void sleep(long nanos) {
    for (long end = System.nanoTime() + nanos; nanos > 0; nanos = end - System.nanoTime()) LockSupport.parkNanos(nanos);
  }

  static final class Pipe {
    final BlockingQueue<Long> queue;
    final long epoch = System.nanoTime();
    volatile boolean stop, sampled, over;

    Pipe(int capacity, boolean fair) {
      queue = capacity == 0 ? new SynchronousQueue<>(fair) : new ArrayBlockingQueue<>(capacity, fair);
    }

    /** One putter or taker. Its methods are short and called often, so that the JIT compiles them whole. */
    final class End extends Pad {
      long items, sum;
      Outcome delays = new Outcome();

      boolean put(boolean sampling) throws InterruptedException {
        long item = sampling ? System.nanoTime() - epoch : items & 127; // these box without allocating
        queue.put(item);
        items++;
        sum += item;
        return !stop;
      }

      boolean take(boolean sampling) throws InterruptedException {
        long item = queue.take();
        if (item == STOP) return false;
        items++;
        sum -= item;
        if (sampling) delays.add(System.nanoTime() - epoch - item);
        if (delays.sampleCount == MAX_SAMPLES) stop = true;
        return true;
      }
    }

    String play(int pairs, long length) throws Exception {
      CyclicBarrier begin = new CyclicBarrier(2 * pairs + 1), filled = new CyclicBarrier(pairs + 1), drained = new CyclicBarrier(pairs + 1);
      End[] ends = new End[2 * pairs];
      for (int i = 0; i < ends.length; i++) {
        int place = i;
        boolean puts = i < pairs;
        spawn(() -> {
          for (begin.await(); !over; begin.await()) {
            End end = ends[place] = new End();
            for (boolean sampling = sampled; puts ? end.put(sampling) : end.take(sampling); ) {}
            (puts ? filled : drained).await();
          }
        });
      }
      String result = measure(length, (nanos, sampling) -> {
        Outcome o = new Outcome();
        stop = false;
        sampled = sampling;
        long start = System.nanoTime(), sum = 0, items = 0;
        begin.await();
        sleep(nanos);
        stop = true;
        filled.await();
        for (int i = 0; i < pairs; i++) queue.put(STOP);
        drained.await();
        o.nanos = System.nanoTime() - start;
        for (int i = 0; i < pairs; i++) o.ops += ends[i].items;
        for (End end : ends) {
          items += end.items;
          sum += end.sum;
          for (int i = 0; i < end.delays.sampleCount; i++) o.add(end.delays.samples[i]);
        }
        require(sum == 0 && items == 2 * o.ops, "the queue did not give out what it was given");
        return o;
      });
      over = true;
      begin.await();
      return result;
    }
  }

  static final class Guarded extends Pad { long writes; }

  static final class Arena {
    final Lock lock, readLock;
    final Semaphore semaphore;
    final StampedLock stamped;
    final int inside, outside;
    final Guarded guarded = new Guarded();
    volatile boolean stop, sampled, over;

    Arena(String kind, boolean fair, int inside, int outside) {
      ReentrantReadWriteLock both = kind.equals("rwlock") ? new ReentrantReadWriteLock(fair) : null;
      lock = both != null ? both.writeLock() : new ReentrantLock(fair);
      readLock = both != null ? both.readLock() : null;
      semaphore = kind.equals("semaphore") ? new Semaphore(1, fair) : null;
      stamped = kind.equals("read") ? new StampedLock() : null;
      this.inside = inside;
      this.outside = outside;
    }

    final class Contestant extends Pad {
      static final int BATCH = 1000;

      long ops, writes, noise = 1, enteredAt;
      Outcome waits;

      void work(int steps) {
        long x = noise;
        for (int i = 0; i < steps; i++) x = (x ^ x >>> 29) * 0x2545f4914f6cdd1dL;
        noise = x;
      }

      void stayInside(boolean writing, boolean sampling) {
        long before = guarded.writes;
        if (sampling) enteredAt = System.nanoTime();
        work(inside);
        if (writing) {
          guarded.writes = before + 1;
          writes++;
        } else {
          require(guarded.writes == before, "a writer got in beside a reader");
        }
      }

      // A method of its own, called often, so that the JIT compiles it whole.
      void competeBriefly(boolean sampling) throws InterruptedException {
        for (int i = 0; i < BATCH && (ops == 0 || !stop); i++, ops++) {
          long start = sampling ? System.nanoTime() : 0;
          if (semaphore != null) {
            semaphore.acquire();
            stayInside(true, sampling);
            semaphore.release();
          } else if (stamped != null) {
            long stamp = stamped.tryOptimisticRead();
            stayInside(false, sampling);
            require(stamped.validate(stamp), "a stamp failed with no writer");
          } else if (readLock != null && ops % 10 != 0) {
            readLock.lock();
            stayInside(false, sampling);
            readLock.unlock();
          } else {
            lock.lock();
            stayInside(true, sampling);
            lock.unlock();
          }
          if (sampling) {
            waits.add(enteredAt - start);
            if (waits.sampleCount == MAX_SAMPLES) stop = true;
          }
          work(outside);
        }
      }

      // With no work and no samples, each lock has a bare loop of its own, as on the Go side.
      void competeBarely() throws InterruptedException {
        if (semaphore != null) acquireOften(semaphore);
        else if (stamped != null) validateOften(stamped);
        else if (readLock != null) readAndWriteOften(readLock, lock);
        else lockOften(lock);
        ops += BATCH;
      }

      void write() {
        guarded.writes++;
        writes++;
      }

      void acquireOften(Semaphore permits) throws InterruptedException {
        for (int i = 0; i < BATCH; i++) {
          permits.acquire();
          write();
          permits.release();
        }
      }

      void validateOften(StampedLock stamps) {
        for (int i = 0; i < BATCH; i++) {
          require(stamps.validate(stamps.tryOptimisticRead()), "a stamp failed with no writer");
        }
      }

      void readAndWriteOften(Lock reader, Lock writer) {
        for (int i = 0; i < BATCH; i++) {
          if (i % 10 != 0) {
            reader.lock();
            reader.unlock();
          } else {
            writer.lock();
            write();
            writer.unlock();
          }
        }
      }

      void lockOften(Lock writer) {
        for (int i = 0; i < BATCH; i++) {
          writer.lock();
          write();
          writer.unlock();
        }
      }
    }

    String play(int threads, long length) throws Exception {
      CyclicBarrier together = new CyclicBarrier(threads + 1);
      Contestant[] all = new Contestant[threads];
      for (int i = 0; i < threads; i++) {
        int place = i;
        spawn(() -> {
          Contestant c = all[place] = new Contestant();
          for (together.await(); !over; together.await()) {
            c.ops = 0;
            c.waits = new Outcome();
            do {
              if (sampled || inside > 0 || outside > 0) c.competeBriefly(sampled);
              else c.competeBarely();
            } while (!stop);
            together.await();
          }
        });
      }
      String result = measure(length, (nanos, sampling) -> {
        Outcome o = new Outcome();
        stop = false;
        sampled = sampling;
        long start = System.nanoTime(), writes = 0;
        together.await();
        sleep(nanos);
        stop = true;
        together.await();
        o.nanos = System.nanoTime() - start;
        o.counts = Arrays.stream(all).mapToLong(c -> c.ops).toArray();
        for (Contestant c : all) {
          o.ops += c.ops;
          writes += c.writes;
          for (int i = 0; i < c.waits.sampleCount; i++) o.add(c.waits.samples[i]);
        }
        require(writes == guarded.writes, "the lock does not exclude");
        return o;
      });
      over = true;
      together.await();
      return result;
    }
  }
}
