// A callable passed by reference. Unlike std::function it never allocates, and costs little to compile.
#pragma once

namespace hmtree::detail {

template <class Signature>
class FunctionRef;

/// Like a span, it must not outlive what it refers to.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  FunctionRef() = default;

  template <class F>
  FunctionRef(const F& function) : function_(&function), call_(call<F>) {}  // NOLINT: converts by design

  explicit operator bool() const { return call_ != nullptr; }
  Result operator()(Arguments... arguments) const { return call_(function_, arguments...); }

 private:
  template <class F>
  static Result call(const void* function, Arguments... arguments) {
    return (*static_cast<const F*>(function))(arguments...);
  }

  const void* function_ = nullptr;
  Result (*call_)(const void*, Arguments...) = nullptr;
};

}  // namespace hmtree::detail
