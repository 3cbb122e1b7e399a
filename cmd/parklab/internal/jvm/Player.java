// Plays parklab's steps on java.util.concurrent. jvm.go starts it and describes the protocol.

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

public class Player {
  static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  static final ExecutorService KEEPERS = Executors.newCachedThreadPool();
  static final TimeUnit NANOS = TimeUnit.NANOSECONDS;

  public static void main(String[] args) throws Exception {
    BlockingQueue<String> requests = new LinkedBlockingQueue<>();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> fail(failure));
    new Thread(() -> {
      new BufferedReader(new InputStreamReader(System.in)).lines().forEach(requests::add);
      Runtime.getRuntime().halt(0); // parklab has gone, in whatever way
    }).start();
    try {
      serve(requests);
    } catch (Throwable failure) {
      fail(failure);
    }
  }

  static void fail(Throwable failure) {
    failure.printStackTrace();
    Runtime.getRuntime().halt(1);
  }

  static void serve(BlockingQueue<String> requests) throws Exception {
    Stage stage = null;
    for (String reply = System.getProperty("java.version"); ; ) {
      System.out.println("\n@" + reply);
      String[] words = requests.take().split(" ");
      reply = switch (words[0]) {
        case "open" -> (stage = new Stage(words)).settle();
        case "step" -> stage.take(new Step(words));
        case "close" -> stage.close();
        default -> throw new IllegalArgumentException(words[0]);
      };
    }
  }

  record Step(int thread, String verb, int target, int count, String clock, long time, boolean isShort, String blocker,
      String value) {
    Step(String[] w) {
      this(Integer.parseInt(w[1]), w[2], Integer.parseInt(w[3]), Integer.parseInt(w[4]), w[5],
          Long.parseLong(w[6]), Boolean.parseBoolean(w[7]), w[8].equals("null") ? null : w[8], w[9]);
    }

    boolean timed() {
      return !clock.equals("none");
    }

    long deadline() {
      return clock.equals("epoch") ? time : System.currentTimeMillis() + NANOS.toMillis(time);
    }
  }

  /**
   * Where a thread waits for its next step. Entering a monitor is the one wait in Java that leaves
   * both the permit and the interrupt flag alone, so a keeper holds this monitor until it is opened.
   */
  static final class Gate {
    private final Semaphore opened = new Semaphore(0);
    private Step step;
    private Gate next;

    Gate() {
      Semaphore held = new Semaphore(0);
      KEEPERS.execute(() -> {
        synchronized (this) {
          held.release();
          opened.acquireUninterruptibly();
        }
      });
      held.acquireUninterruptibly();
    }

    /** A null step ends the thread. */
    Gate open(Step step) {
      this.step = step;
      next = step == null || step.verb.equals("exit") ? null : new Gate();
      opened.release();
      return next;
    }

    synchronized Step pass() {
      return step;
    }
  }

  static final class Actor extends Thread {
    final Stage stage;
    private final Gate first = new Gate();
    Gate gate = first; // the one to open next, and null once the last is open
    volatile Path status;
    volatile Step step;
    volatile String result = "";
    volatile boolean busy = true;

    Actor(Stage stage) {
      this.stage = stage;
    }

    @Override
    public void run() {
      try {
        status = Path.of("/proc/thread-self").toRealPath().resolve("status");
      } catch (IOException failure) {
        fail(failure);
      }
      for (Gate at = first; at != null; at = at.next) {
        busy = false;
        Step next = at.pass();
        if (next == null) {
          stage.letGo();
          return;
        }
        result = stage.attempt(next);
      }
    }

    void give(Step next) {
      step = next;
      busy = true;
      gate = gate.open(next);
    }

    /** What identifies this thread's rest, or null if it is not at rest. */
    String rest() {
      if (!isAlive() || gate != null && !busy) {
        return "free";
      }
      State state = getState();
      if (step == null || state != State.WAITING && (state != State.TIMED_WAITING || step.isShort)) {
        return null;
      }
      if (step.verb.equals("join") && !stage.actors.get(step.target).isAlive()) {
        return null; // a thread stops being alive before it wakes those that joined it
      }
      try {
        String text = new String(Files.readAllBytes(status));
        ThreadInfo info = THREADS.getThreadInfo(getId());
        if (info == null || info.getThreadState() != state || !text.contains("\nState:\tS")) {
          return null;
        }
        return state + " " + info.getWaitedCount() + text.lines().filter(l -> l.contains("ctxt_switches")).toList();
      } catch (IOException failure) {
        if (isAlive()) {
          fail(failure);
        }
        return null;
      }
    }

    State shownState() {
      State state = getState();
      return state == State.BLOCKED ? State.RUNNABLE : state; // at its gate
    }
  }

  static final class Stage {
    final List<Actor> actors = new ArrayList<>();
    final List<Object> objects = new ArrayList<>();
    final List<Object> owners = new ArrayList<>(); // of each object: a condition's lock, or itself

    Stage(String[] words) {
      for (int i = 2; i < words.length; i += 4) {
        int number = Integer.parseInt(words[i + 1]);
        boolean fair = Boolean.parseBoolean(words[i + 2]);
        Object object = switch (words[i]) {
          case "lock" -> new ReentrantLock(fair);
          case "rwlock" -> new ReentrantReadWriteLock(fair);
          case "condition" -> exclusive(objects.get(number)).newCondition();
          case "semaphore" -> new Semaphore(number, fair);
          case "latch" -> new CountDownLatch(number);
          default -> Prop.of(words[i], number, fair, words[i + 3]);
        };
        owners.add(object instanceof Condition ? objects.get(number) : object);
        objects.add(object);
      }
      for (int i = Integer.parseInt(words[1]); i > 0; i--) {
        actors.add(new Actor(this));
      }
      actors.forEach(Thread::start);
    }

    String take(Step step) {
      actors.forEach(actor -> actor.result = "");
      actors.get(step.thread).give(step);
      return settle();
    }

    /**
     * Waits until nothing can move, and describes the threads. Java shows a woken thread as waiting
     * until it runs, but the kernel shows it as runnable before its waker goes on. So threads that
     * are twice seen asleep with the same counts were all asleep at one moment, with nobody left to
     * wake them. A thread might be asleep for a safepoint rather than in its park; we rule that out
     * by a safepoint of our own, which starts only after the last has released every thread.
     */
    String settle() {
      for (int polls = 0; ; polls++) {
        List<String> before = rests();
        if (before != null && before.stream().anyMatch(rest -> !rest.equals("free"))) {
          THREADS.findMonitorDeadlockedThreads();
        }
        if (before != null && before.equals(rests())) {
          break;
        }
        LockSupport.parkNanos(Math.min(polls + 1, 100) * 10_000L);
      }
      StringJoiner views = new StringJoiner(";");
      for (Actor actor : actors) {
        views.add(actor.result + "," + actor.shownState() + "," + blockerOf(actor) + "," + actor.isInterrupted());
      }
      return views.toString();
    }

    List<String> rests() {
      List<String> rests = new ArrayList<>();
      for (Actor actor : actors) {
        String rest = actor.rest();
        if (rest == null) {
          return null;
        }
        rests.add(rest);
      }
      return rests;
    }

    /** A lock parks on a private inner object, which is known here only by its enclosing class. */
    String blockerOf(Actor actor) {
      Object blocker = LockSupport.getBlocker(actor);
      if (blocker == null || blocker instanceof String) {
        return String.valueOf(blocker);
      }
      Object owner = owners.get(actor.step.target);
      boolean owned = owner instanceof Prop || blocker.getClass().getEnclosingClass() == owner.getClass();
      int index = objects.indexOf(owned ? owner : blocker);
      return index < 0 ? blocker.getClass().getName() : "#" + index;
    }

    String attempt(Step step) {
      try {
        return String.valueOf(call(step));
      } catch (InterruptedException e) {
        return "interrupted";
      } catch (IllegalMonitorStateException e) {
        return "not held";
      } catch (IllegalArgumentException e) {
        return "bad count";
      } catch (TimeoutException e) {
        return "timed out";
      } catch (BrokenBarrierException e) {
        return "broken";
      } catch (CancellationException e) {
        return "canceled";
      } catch (IllegalStateException e) {
        return step.verb.equals("register") ? "too many parties" : "not registered";
      } catch (Prop.Thrown | ExecutionException e) {
        return "threw";
      }
    }

    Object call(Step s) throws InterruptedException, TimeoutException, BrokenBarrierException, ExecutionException {
      switch (s.verb) {
        case "park" -> {
          if (s.blocker == null) LockSupport.park();
          else LockSupport.park(s.blocker);
        }
        case "parkNanos" -> {
          if (s.blocker == null) LockSupport.parkNanos(s.time);
          else LockSupport.parkNanos(s.blocker, s.time);
        }
        case "parkUntil" -> {
          if (s.blocker == null) LockSupport.parkUntil(s.deadline());
          else LockSupport.parkUntil(s.blocker, s.deadline());
        }
        case "unpark" -> LockSupport.unpark(s.target < 0 ? null : actors.get(s.target));
        case "setCurrentBlocker" -> LockSupport.setCurrentBlocker(s.blocker);
        case "getBlocker" -> { return blockerOf(actors.get(s.target)); }
        case "interrupt" -> actors.get(s.target).interrupt();
        case "interrupted" -> { return Thread.interrupted(); }
        case "isInterrupted" -> { return actors.get(s.target).isInterrupted(); }
        case "getState" -> { return actors.get(s.target).shownState(); }
        case "exit", "start" -> { } // nothing has named the thread before its start
        case "sleep" -> Thread.sleep(s.time / 1_000_000, (int) (s.time % 1_000_000));
        case "join" -> actors.get(s.target).join(s.time / 1_000_000, (int) (s.time % 1_000_000));
        default -> { return objects.get(s.target) instanceof Prop prop ? prop.call(s) : callOn(objects.get(s.target), s); }
      }
      return "returned";
    }

    static Object callOn(Object o, Step s) throws InterruptedException {
      switch (s.verb) {
        case "lock" -> exclusive(o).lock();
        case "lockInterruptibly" -> exclusive(o).lockInterruptibly();
        case "tryLock" -> { return tryLock(exclusive(o), s); }
        case "unlock" -> exclusive(o).unlock();
        case "getHoldCount" -> { return holdCount(o); }
        case "isLocked" -> { return o instanceof ReentrantLock lock ? lock.isLocked() : ((ReentrantReadWriteLock) o).isWriteLocked(); }
        case "getQueueLength" -> {
          if (o instanceof Semaphore semaphore) return semaphore.getQueueLength();
          return o instanceof ReentrantLock lock ? lock.getQueueLength() : ((ReentrantReadWriteLock) o).getQueueLength();
        }
        case "readLock" -> shared(o).lock();
        case "readLockInterruptibly" -> shared(o).lockInterruptibly();
        case "tryReadLock" -> { return tryLock(shared(o), s); }
        case "readUnlock" -> shared(o).unlock();
        case "getReadHoldCount" -> { return ((ReentrantReadWriteLock) o).getReadHoldCount(); }
        case "await" -> {
          if (s.timed()) return inTime(o instanceof Condition c ? c.await(s.time, NANOS) : ((CountDownLatch) o).await(s.time, NANOS));
          if (o instanceof Condition c) c.await();
          else ((CountDownLatch) o).await();
        }
        case "awaitUninterruptibly" -> ((Condition) o).awaitUninterruptibly();
        case "awaitUntil" -> { return inTime(((Condition) o).awaitUntil(new Date(s.deadline()))); }
        case "signal" -> ((Condition) o).signal();
        case "signalAll" -> ((Condition) o).signalAll();
        case "acquire" -> ((Semaphore) o).acquire(s.count);
        case "acquireUninterruptibly" -> ((Semaphore) o).acquireUninterruptibly(s.count);
        case "tryAcquire" -> {
          return s.timed() ? inTime(((Semaphore) o).tryAcquire(s.count, s.time, NANOS)) : ((Semaphore) o).tryAcquire(s.count);
        }
        case "release" -> ((Semaphore) o).release(s.count);
        case "availablePermits" -> { return ((Semaphore) o).availablePermits(); }
        case "drainPermits" -> { return ((Semaphore) o).drainPermits(); }
        case "countDown" -> ((CountDownLatch) o).countDown();
        case "getCount" -> { return ((CountDownLatch) o).getCount(); }
        default -> throw new UnsupportedOperationException(s.verb);
      }
      return "returned";
    }

    static Object tryLock(Lock lock, Step s) throws InterruptedException {
      return s.timed() ? inTime(lock.tryLock(s.time, NANOS)) : lock.tryLock();
    }

    static String inTime(boolean succeeded) {
      return succeeded ? "returned" : "timed out";
    }

    static Lock exclusive(Object o) {
      return o instanceof ReentrantReadWriteLock both ? both.writeLock() : (Lock) o;
    }

    static Lock shared(Object o) {
      return ((ReentrantReadWriteLock) o).readLock();
    }

    static int holdCount(Object o) {
      return o instanceof ReentrantLock lock ? lock.getHoldCount() : ((ReentrantReadWriteLock) o).getWriteHoldCount();
    }

    /** Gives up every hold of the calling thread. */
    void letGo() {
      for (Object o : objects) {
        while (o instanceof ReentrantReadWriteLock both && both.getReadHoldCount() > 0) {
          shared(o).unlock();
        }
        while ((o instanceof Lock || o instanceof ReentrantReadWriteLock) && holdCount(o) > 0) {
          exclusive(o).unlock();
        }
      }
    }

    /** Ends the threads, and returns how many are left. Java cannot end one that is deadlocked. */
    String close() {
      for (Actor actor : actors) {
        if (actor.gate != null) {
          actor.gate.open(null);
          actor.gate = null;
          actor.interrupt();
        }
      }
      long left = actors.size() + 1;
      for (long before = left + 1; left < before; left = actors.stream().filter(Thread::isAlive).count()) {
        before = left;
        for (int i = 0; i < objects.size(); i++) {
          if (objects.get(i) instanceof Prop prop) {
            prop.freeWaiters();
          } else if (objects.get(i) instanceof Semaphore semaphore) {
            semaphore.drainPermits();
            semaphore.release(Integer.MAX_VALUE);
          } else if (objects.get(i) instanceof Condition condition && exclusive(owners.get(i)).tryLock()) {
            condition.signalAll();
            exclusive(owners.get(i)).unlock();
          }
        }
        settle();
      }
      return String.valueOf(left);
    }
  }
}
