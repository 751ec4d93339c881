import java.io.*;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;
import tla2sany.semantic.OpDeclNode;
import tlc2.TLC;
import tlc2.output.EC;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.util.*;
import tlc2.value.IValue;
import tlc2.value.impl.*;

/**
 * Runs TLC, and writes its graph as "-dump dot,actionlabels" does, but each value only once. A line
 * "#7 = {#5, #6}" names a value for the lines after it. Values are told apart by their fingerprints,
 * as TLC tells states apart. The first argument is the file to write, and the rest are TLC's.
 */
public final class GraphWriter implements IStateWriter {
  private final Writer out;
  private final Map<Long, String> names = new ConcurrentHashMap<>();
  private final ThreadLocal<Source> sources = ThreadLocal.withInitial(Source::new);

  /** The state that a thread expands. Most of its values stand in its successors too. */
  private static final class Source {
    TLCState state;
    long fingerprint;
    final Map<IValue, String> names = new IdentityHashMap<>();
  }

  private GraphWriter(String file) throws IOException {
    OutputStream stream = new FileOutputStream(file);
    out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), 1 << 16);
  }

  public static void main(String[] args) throws Exception {
    TLC tlc = new TLC();
    Field writer = TLC.class.getDeclaredField("stateWriter");
    writer.setAccessible(true);
    GraphWriter graph = new GraphWriter(args[0]);
    writer.set(tlc, graph);
    graph.write("digraph {\n");
    if (!tlc.handleParameters(Arrays.copyOfRange(args, 1, args.length))) System.exit(1);
    tlc.setResolver(new util.SimpleFilenameToStream());
    System.exit(EC.ExitStatus.errorConstantToExitStatus(tlc.process()));
  }

  @Override
  public void writeState(TLCState state) {
    write(state.fingerPrint() + label(state, null) + ",style = filled]\n");
  }

  @Override
  public void writeState(TLCState state, TLCState next, boolean isNew, Action action) {
    Source source = sources.get();
    if (source.state != state) {
      source.state = state;
      source.fingerprint = state.fingerPrint();
      source.names.clear();
    }
    long target = next.fingerPrint();
    String node = isNew ? target + label(next, source) + "]\n" : "";
    write(node + source.fingerprint + " -> " + target + " [label=\"" + action.getName() + "\"]\n");
  }

  private String label(TLCState state, Source source) {
    StringJoiner label = new StringJoiner("\\n", " [label=\"", "\"");
    for (OpDeclNode variable : state.getVars()) {
      IValue value = state.lookup(variable.getName());
      String name = source == null ? nameOf(value) : source.names.computeIfAbsent(value, this::nameOf);
      label.add("/\\\\ " + variable.getName() + " = " + name);
    }
    return label.toString();
  }

  private String nameOf(IValue value) {
    if (value instanceof IntValue || value instanceof BoolValue) return value.toString();
    long fingerprint = value.fingerPrint(FP64.New());
    String name = names.get(fingerprint);
    return name != null ? name : define(fingerprint, textOf(value));
  }

  private String textOf(IValue value) {
    if (!(value instanceof SetEnumValue)) return value.toString().replace('\n', ' ');
    ValueVec elements = ((SetEnumValue) value).elems;
    StringJoiner text = new StringJoiner(",", "{", "}");
    for (int i = 0; i < elements.size(); i++) text.add(nameOf(elements.elementAt(i)));
    return text.toString();
  }

  /** Other threads learn of a name only once it is written. */
  private synchronized String define(long fingerprint, String text) {
    if (names.containsKey(fingerprint)) return names.get(fingerprint);
    String name = "#" + names.size();
    write(name + " = " + text + "\n");
    names.put(fingerprint, name);
    return name;
  }

  private synchronized void write(String text) {
    try {
      out.write(text);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  @Override
  public synchronized void close() {
    write("}\n");
    try {
      out.close();
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  // TLC calls the rest only for liveness and for depth-first search, and a cross-check has neither.

  @Override
  public void writeState(TLCState state, TLCState next, boolean isNew) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void writeState(TLCState state, TLCState next, boolean isNew, Visualization how) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void writeState(TLCState state, TLCState next, BitVector checks, int from, int length, boolean isNew) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void writeState(
      TLCState state, TLCState next, BitVector checks, int from, int length, boolean isNew, Visualization how) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getDumpFileName() {
    return "";
  }

  @Override
  public boolean isNoop() {
    return false;
  }

  @Override
  public boolean isDot() {
    return false;
  }

  @Override
  public void snapshot() {}
}
