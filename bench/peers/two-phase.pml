/* examples/two-phase/model.ts for Spin, with its invariant and lemmas. N is at most 10. */

#define WORKING 0
#define PREPARED 1
#define COMMITTED 2
#define ABORTED 3
#define COLLECTING 0

byte managers[N];
byte coordinator;
bit votes[N];
bit sentPrepared[N];
bit sentCommit;
bit sentAbort;

#define AT(F, m) (m >= N || F(m % N))
#define ALL(F) (AT(F, 0) && AT(F, 1) && AT(F, 2) && AT(F, 3) && AT(F, 4) && \
                AT(F, 5) && AT(F, 6) && AT(F, 7) && AT(F, 8) && AT(F, 9))

#define Voted(m) votes[m]
#define NotCommitted(m) (managers[m] != COMMITTED)
#define NotAborted(m) (managers[m] != ABORTED)
#define VoteWasSent(m) (!votes[m] || sentPrepared[m])
#define PromiseIsKept(m) (!sentPrepared[m] || (managers[m] != WORKING && (NotAborted(m) || sentAbort)))

#define Consistent (ALL(NotCommitted) || ALL(NotAborted))
#define Lemmas (ALL(VoteWasSent) && ALL(PromiseIsKept) && (sentCommit || ALL(NotCommitted)) && \
                (!sentCommit || (coordinator == COMMITTED && ALL(Voted))) && \
                (!sentAbort || coordinator == ABORTED))

#define MANAGER(m) \
  :: d_step { managers[m] == WORKING -> managers[m] = PREPARED; sentPrepared[m] = 1 } \
  :: d_step { managers[m] == WORKING -> managers[m] = ABORTED } \
  :: d_step { coordinator == COLLECTING && sentPrepared[m] -> votes[m] = 1 } \
  :: d_step { sentCommit -> managers[m] = COMMITTED } \
  :: d_step { sentAbort -> managers[m] = ABORTED }

/* One process with one control state, so that Spin counts the model's states and no others. */
active proctype TwoPhase() {
  do
  :: d_step { !(Consistent && Lemmas) -> assert(false) }
  :: d_step { coordinator == COLLECTING && ALL(Voted) -> coordinator = COMMITTED; sentCommit = 1 }
  :: d_step { coordinator == COLLECTING -> coordinator = ABORTED; sentAbort = 1 }
  MANAGER(0)
#if N > 1
  MANAGER(1)
#endif
#if N > 2
  MANAGER(2)
#endif
#if N > 3
  MANAGER(3)
#endif
#if N > 4
  MANAGER(4)
#endif
#if N > 5
  MANAGER(5)
#endif
#if N > 6
  MANAGER(6)
#endif
#if N > 7
  MANAGER(7)
#endif
#if N > 8
  MANAGER(8)
#endif
#if N > 9
  MANAGER(9)
#endif
  od
}
