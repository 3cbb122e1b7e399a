/* Shared memory for THREADS processes, which must be the first ones declared.
 *
 * By default it is sequentially consistent. With -DSTORE_BUFFERS it is x86's total store order: a
 * plain store waits in its thread's queue for any length of time, and only that thread sees it
 * there. A fence, a read-modify-write and a sequentially consistent store empty the queue.
 *
 * Use these inside a d_step. */
byte memory[WORDS];

#ifdef STORE_BUFFERS

mtype = { store_buffer_has_room } /* so three places are no bound on a search that holds */
typedef Queue { byte length; byte word[3]; byte value[3] }
Queue queue[THREADS];

#define mine queue[_pid]
#define queued_or(i, w, older) (mine.length > i && mine.word[i] == w -> mine.value[i] : older)
#define load(w) queued_or(2, w, queued_or(1, w, queued_or(0, w, memory[w])))

inline drain_oldest(q) {
  memory[q.word[0]] = q.value[0];
  q.word[0] = q.word[1]; q.value[0] = q.value[1];
  q.word[1] = q.word[2]; q.value[1] = q.value[2];
  q.word[2] = 0; q.value[2] = 0;
  q.length--
}

inline store(w, v) {
  require(store_buffer_has_room, mine.length < 3);
  if
  :: mine.length == 3 -> drain_oldest(mine)
  :: else
  fi;
  mine.word[mine.length] = w; mine.value[mine.length] = v; mine.length++
}

inline fence() {
  do
  :: mine.length > 0 -> drain_oldest(mine)
  :: else -> break
  od;
  skip
}

#define drains(thread) d_step { queue[thread].length > 0 -> drain_oldest(queue[thread]) }

#else

#define load(w) memory[w]
inline store(w, v) { memory[w] = v }
inline fence() { skip }

#endif

inline store_seq_cst(w, v) { fence(); memory[w] = v }
inline swap(w, v, old) { fence(); old = memory[w]; memory[w] = v }
