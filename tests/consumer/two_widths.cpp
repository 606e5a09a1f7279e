// Compiled twice, for different vector widths. Only one copy uses the library.
#include <cstdio>
#include <hmtree/tree/forest.hpp>

#ifdef WITH_MAIN
int main() {
  try {
    return hmtree::Forest<2>({-1, 0, 0}).size() == 3 ? 0 : 1;
  } catch (const hmtree::Error& error) {
    std::puts(error.what());
    return 1;
  }
}
#endif
