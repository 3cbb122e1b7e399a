// The objects that have verbs of their own. jvm.go joins this file to Player.java.

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Phaser;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.StampedLock;

/** Whatever a prop parks on is shown as the prop, since that is often a private condition. */
interface Prop {
  TimeUnit NANOS = TimeUnit.NANOSECONDS;

  Object call(Player.Step s) throws InterruptedException, TimeoutException, BrokenBarrierException, ExecutionException;

  /** Ends the waits that no interrupt ends. */
  default void freeWaiters() {}

  static Prop of(String kind, int count, boolean fair, String body) {
    return switch (kind) {
      case "barrier" -> new BarrierProp(count, body);
      case "phaser" -> new PhaserProp(count, body);
      case "stampedlock" -> new StampedProp();
      case "future" -> new FutureProp(FutureProp.task(body));
      case "queue" -> new QueueProp(new ArrayBlockingQueue<>(count, fair));
      case "syncqueue" -> new QueueProp(new SynchronousQueue<>(fair));
      default -> throw new IllegalArgumentException(kind);
    };
  }

  final class Thrown extends RuntimeException {}

  static void runBody(String body, String blocker) {
    if (body.equals("throws")) throw new Thrown();
    if (body.equals("parks")) LockSupport.park(blocker);
  }

  final class BarrierProp extends CyclicBarrier implements Prop {
    BarrierProp(int parties, String body) {
      super(parties, body.equals("null") ? null : () -> runBody(body, "action"));
    }

    @Override
    public Object call(Player.Step s) throws InterruptedException, TimeoutException, BrokenBarrierException {
      switch (s.verb()) {
        case "await" -> { return s.timed() ? await(s.time(), NANOS) : await(); }
        case "reset" -> reset();
        case "isBroken" -> { return isBroken(); }
        case "getNumberWaiting" -> { return getNumberWaiting(); }
        default -> throw new UnsupportedOperationException(s.verb());
      }
      return "returned";
    }
  }

  final class PhaserProp extends Phaser implements Prop {
    private final String body;

    PhaserProp(int parties, String body) {
      super(parties);
      this.body = body;
    }

    @Override
    protected boolean onAdvance(int phase, int parties) {
      runBody(body, "hook");
      return body.equals("null") ? super.onAdvance(phase, parties) : body.equals("terminates");
    }

    @Override
    public Object call(Player.Step s) throws InterruptedException, TimeoutException {
      int phase = s.value().equals("null") ? 0 : Integer.parseInt(s.value());
      switch (s.verb()) {
        case "register" -> { return s.count() == 1 ? register() : bulkRegister(s.count()); }
        case "arrive" -> { return arrive(); }
        case "arriveAndDeregister" -> { return arriveAndDeregister(); }
        case "arriveAndAwaitAdvance" -> { return arriveAndAwaitAdvance(); }
        case "awaitAdvance" -> { return awaitAdvance(phase); }
        case "awaitAdvanceInterruptibly" -> {
          return s.timed() ? awaitAdvanceInterruptibly(phase, s.time(), NANOS) : awaitAdvanceInterruptibly(phase);
        }
        case "forceTermination" -> forceTermination();
        case "isTerminated" -> { return isTerminated(); }
        case "getPhase" -> { return getPhase(); }
        case "getRegisteredParties" -> { return getRegisteredParties(); }
        case "getArrivedParties" -> { return getArrivedParties(); }
        case "getUnarrivedParties" -> { return getUnarrivedParties(); }
        default -> throw new UnsupportedOperationException(s.verb());
      }
      return "returned";
    }

    @Override
    public void freeWaiters() {
      forceTermination();
    }
  }

  final class StampedProp extends StampedLock implements Prop {
    private final ThreadLocal<Long> mine = ThreadLocal.withInitial(() -> 0L);

    @Override
    public Object call(Player.Step s) throws InterruptedException {
      switch (s.verb()) {
        case "writeLock" -> { return keep(writeLock(), s); }
        case "writeLockInterruptibly" -> { return keep(writeLockInterruptibly(), s); }
        case "tryWriteLock" -> { return keep(s.timed() ? tryWriteLock(s.time(), NANOS) : tryWriteLock(), s); }
        case "readLock" -> { return keep(readLock(), s); }
        case "readLockInterruptibly" -> { return keep(readLockInterruptibly(), s); }
        case "tryReadLock" -> { return keep(s.timed() ? tryReadLock(s.time(), NANOS) : tryReadLock(), s); }
        case "tryOptimisticRead" -> {
          mine.set(tryOptimisticRead()); // zero is kept too, and fails to validate
          return keep(mine.get(), s);
        }
        case "validate" -> { return validate(mine.get()); }
        case "tryConvertToWriteLock" -> { return keep(tryConvertToWriteLock(mine.get()), s); }
        case "tryConvertToReadLock" -> { return keep(tryConvertToReadLock(mine.get()), s); }
        case "tryConvertToOptimisticRead" -> { return keep(tryConvertToOptimisticRead(mine.get()), s); }
        case "unlockWrite" -> unlockWrite(mine.get());
        case "unlockRead" -> unlockRead(mine.get());
        case "unlock" -> unlock(mine.get());
        case "tryUnlockWrite" -> { return tryUnlockWrite(); }
        case "tryUnlockRead" -> { return tryUnlockRead(); }
        case "isLocked" -> { return isWriteLocked(); }
        case "getReadLockCount" -> { return getReadLockCount(); }
        default -> throw new UnsupportedOperationException(s.verb());
      }
      return "returned";
    }

    private String keep(long stamp, Player.Step s) {
      if (stamp == 0) {
        return s.timed() ? "timed out" : "no stamp";
      }
      mine.set(stamp);
      return isWriteLockStamp(stamp) ? "write stamp" : isReadLockStamp(stamp) ? "read stamp" : "optimistic stamp";
    }

    @Override
    public void freeWaiters() {
      while (tryUnlockWrite() || tryUnlockRead()) {}
    }
  }

  final class FutureProp extends FutureTask<String> implements Prop {
    FutureProp(Callable<String> task) {
      super(task);
    }

    static Callable<String> task(String body) {
      AtomicInteger runs = new AtomicInteger();
      return () -> {
        runBody(body, "task");
        return "result of run " + runs.incrementAndGet();
      };
    }

    @Override
    public Object call(Player.Step s) throws InterruptedException, TimeoutException, ExecutionException {
      switch (s.verb()) {
        case "run" -> run();
        case "runAndReset" -> { return runAndReset(); }
        case "get" -> { return s.timed() ? get(s.time(), NANOS) : get(); }
        case "set" -> set(s.value());
        case "cancel" -> { return cancel(Boolean.parseBoolean(s.value())); }
        case "isDone" -> { return isDone(); }
        case "isCancelled" -> { return isCancelled(); }
        default -> throw new UnsupportedOperationException(s.verb());
      }
      return "returned";
    }
  }

  final class QueueProp implements Prop {
    private final BlockingQueue<String> queue;

    QueueProp(BlockingQueue<String> queue) {
      this.queue = queue;
    }

    @Override
    public Object call(Player.Step s) throws InterruptedException {
      switch (s.verb()) {
        case "put" -> queue.put(s.value());
        case "offer" -> { return s.timed() ? Player.Stage.inTime(queue.offer(s.value(), s.time(), NANOS)) : queue.offer(s.value()); }
        case "take" -> { return queue.take(); }
        case "poll" -> { return s.timed() ? Objects.toString(queue.poll(s.time(), NANOS), "timed out") : queue.poll(); }
        case "drainTo" -> {
          List<String> items = new ArrayList<>();
          queue.drainTo(items);
          return "[" + String.join(" ", items) + "]";
        }
        case "peek" -> { return queue.peek(); }
        case "size" -> { return queue.size(); }
        default -> throw new UnsupportedOperationException(s.verb());
      }
      return "returned";
    }
  }
}
