import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import tlc2.tool.*;
import tlc2.tool.impl.FastTool;
import tlc2.util.FP64;
import util.*;

/**
 * Searches one model after another with TLC's parser and evaluator, in one JVM. Unlike TLC's own
 * search, it goes on after an error or a violation.
 *
 * <p>Each line of input is a folder, a module and a limit on states, with tabs between them. Each
 * line of output has a letter and its fields, likewise:
 *
 * <pre>
 *   s KEY TEXT              a state, with \f for each line break
 *   e KEY ACTION KEY        a step; from "start", to an initial state
 *   b NAME KEY [KEY]        a state, or a step from "start", breaks a property
 *   b INDEX KEY KEY         a step breaks one of the properties of steps
 *   t KEY MESSAGE           TLC cannot evaluate something in this state
 *   z                       the model is done
 * </pre>
 */
public final class Stepper {
  private static final String START = "start";
  private static final PrintWriter out =
      new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8)));

  private final ITool tool;
  private final Map<Long, TLCState> seen = new HashMap<>();
  private final Deque<Long> waiting = new ArrayDeque<>();

  private Stepper(String folder, String module) {
    // TLC keeps the slot of each variable and definition in the one object for its name.
    for (UniqueString name : UniqueString.internTbl.toMap().values()) name.setLoc(-1);
    UniqueString.setVariableCount(0);
    ToolIO.reset();
    ToolIO.setUserDir(folder);
    tool = new FastTool(module, module, new SimpleFilenameToStream());
  }

  public static void main(String[] args) throws Exception {
    ToolIO.setMode(ToolIO.TOOL);
    FP64.Init(0);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] job = line.split("\t");
      try {
        new Stepper(job[0], job[1]).search(Integer.parseInt(job[2]));
      } catch (RuntimeException | StackOverflowError error) {
        write("t", START, error + " " + String.join(" ", ToolIO.getAllMessages()));
      }
      write("z");
      out.flush();
    }
  }

  private void search(int limit) {
    if (tool.checkAssumptions() != 0) throw new RuntimeException("an assumption fails");
    StateVec initial = tool.getInitStates();
    for (int i = 0; i < initial.size(); i++) arrive(START, null, "init", initial.elementAt(i));
    while (!waiting.isEmpty() && limit-- > 0) {
      long key = waiting.remove();
      try {
        expand(Long.toString(key), seen.get(key));
      } catch (RuntimeException | StackOverflowError error) {
        write("t", key, error);
      }
    }
  }

  private void expand(String key, TLCState state) {
    check(tool.getInvariants(), tool.getInvNames(), state, TLCState.Empty, key);
    for (Action action : tool.getActions()) {
      StateVec next = tool.getNextStates(action, state);
      for (int i = 0; i < next.size(); i++) arrive(key, state, action.getName(), next.elementAt(i));
    }
  }

  private void arrive(String from, TLCState source, Object action, TLCState state) {
    if (!tool.isGoodState(state)) throw new RuntimeException("a variable has no value");
    if (!tool.isInModel(state) || (source != null && !tool.isInActions(source, state))) return;
    state.deepNormalize();
    long key = state.fingerPrint();
    if (seen.putIfAbsent(key, state) == null) {
      write("s", key, state.toString().trim());
      waiting.add(key);
    }
    write("e", from, action, key);
    if (source == null)
      check(tool.getImpliedInits(), tool.getImpliedInitNames(), state, TLCState.Empty, from, key);
    else check(tool.getImpliedActions(), null, source, state, from, key);
  }

  private void check(Action[] tests, String[] names, TLCState state, TLCState next, Object... place) {
    for (int i = 0; i < tests.length; i++)
      if (!tool.isValid(tests[i], state, next))
        write("b", names == null ? i : names[i], place[0], place.length > 1 ? place[1] : "");
  }

  private static void write(Object... fields) {
    StringJoiner line = new StringJoiner("\t", "", "\n");
    for (Object field : fields)
      line.add(String.valueOf(field).replace('\t', ' ').replace("\r", "").replace('\n', '\f'));
    out.write(line.toString());
  }
}
