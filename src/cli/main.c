/* The program: `eigencut detect` runs one job, and anything else concerns the server. */
#include "detect_command/command.h"
#include "serve.h"

#include <string.h>

int main(int count, char **arguments) {
    if (count > 1 && strcmp(arguments[1], "detect") == 0) {
        return run_detect_command(arguments + 2);
    }
    return run_server_command(count > 0 ? arguments + 1 : arguments);
}
