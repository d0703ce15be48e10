/* The traffic of check-taprio.py, inside the guest.
 *
 *   taprio_probe CYCLE_NS CYCLES STRAY_CYCLE PAYLOAD_BYTES [INTERFACE OFFSET_NS]...
 *
 * Each interface sends one frame a cycle with VLAN priority 7, and the first sends a second one in STRAY_CYCLE. In
 * between, the interface "other" sends untagged frames, and the bridge itself sends frames of packet priority 7, as
 * STP does. Each frame that reaches "du" is printed as: FRAME kind cycle-in-which-it-was-sent arrival-time.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>

enum { ECPRI = 0xaefe, STEPS = 8, SECOND = 1000000000 };
static unsigned char frame[65536];

static int open_on(const char *name, int protocol) {
    struct sockaddr_ll address = {AF_PACKET, htons(protocol), if_nametoindex(name)};
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK, 0), room = 1 << 28, on = 1;
    if (bind(fd, (struct sockaddr *)&address, sizeof address)) exit(1);
    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof room);
    setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof room);
    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
    return fd;
}

static void send_at(long time, int fd, int tagged, char kind, int cycle, int bytes) {
    struct timespec when = {time / SECOND, time % SECOND};
    unsigned char *at = mempcpy(frame, "\2\0\0\0\0\1\2\0\0\0\1", 11);
    *at++ = kind;
    if (tagged) at = mempcpy(at, "\x81\0\xe0\1", 4);
    at = mempcpy(at, "\xae\xfe", 2);
    memcpy(at, &cycle, sizeof cycle);
    clock_nanosleep(CLOCK_TAI, TIMER_ABSTIME, &when, NULL);
    if (send(fd, frame, at - frame + bytes, 0) < 0) perror("send");
}

/* The guest's CLOCK_TAI has no offset from the clock that stamps frames. */
static void print_arrivals(int fd) {
    char control[64];
    struct iovec head = {frame, 18};
    struct msghdr message = {.msg_iov = &head, .msg_iovlen = 1, .msg_control = control};
    while (message.msg_controllen = sizeof control, recvmsg(fd, &message, 0) > 0) {
        struct timespec *stamp = (struct timespec *)CMSG_DATA(CMSG_FIRSTHDR(&message));
        printf("FRAME %c %d %ld\n", frame[11], *(int *)(frame + 14), stamp->tv_sec * SECOND + stamp->tv_nsec);
    }
}

int main(int count, char **words) {
    long cycle = atol(words[1]);
    int cycles = atoi(words[2]), stray = atoi(words[3]), bytes = atoi(words[4]), senders = (count - 5) / 2, seven = 7;
    int receiver = open_on("du", ECPRI), other = open_on("other", 0), own = open_on("br0", 0), sockets[senders];
    for (int at = 0; at < senders; at++) sockets[at] = open_on(words[5 + 2 * at], 0);
    setsockopt(own, SOL_SOCKET, SO_PRIORITY, &seven, sizeof seven);
    prctl(PR_SET_TIMERSLACK, 1);
    struct timespec now;
    clock_gettime(CLOCK_TAI, &now);
    long first = ((now.tv_sec * SECOND + now.tv_nsec) / cycle + 2) * cycle;
    printf("FIRST %ld\n", first);
    for (int number = 0; number < cycles; number++)
        for (long step = 0, start = first + number * cycle; step < STEPS; step++) {
            send_at(start + step * cycle / STEPS, step % 2 ? own : other, 0, step % 2 ? 'k' : 'b', number, 1000);
            for (int at = 0; at < senders; at++) {
                long offset = atol(words[6 + 2 * at]);
                if (offset * STEPS / cycle != step) continue;
                if (at == 0 && number == stray) send_at(start + offset, sockets[at], 1, 's', number, bytes);
                send_at(start + offset, sockets[at], 1, '0' + at, number, bytes);
            }
        }
    nanosleep(&(struct timespec){0, 4 * cycle}, NULL);
    print_arrivals(receiver);
}
