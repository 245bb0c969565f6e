// SPDX-License-Identifier: GPL-2.0-only
/* Draws a border on a framebuffer, through a mapping: border /dev/fb0 */

#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct fb_var_screeninfo mode;
	struct fb_fix_screeninfo layout;
	unsigned int x, y;
	__u32 *pixels;
	int fd;

	if (argc != 2)
		errx(2, "name a framebuffer");

	fd = open(argv[1], O_RDWR);
	if (fd < 0 || ioctl(fd, FBIOGET_VSCREENINFO, &mode))
		err(1, "%s", argv[1]);

	mode.bits_per_pixel = 32;
	if (ioctl(fd, FBIOPUT_VSCREENINFO, &mode) || ioctl(fd, FBIOGET_FSCREENINFO, &layout))
		err(1, "cannot set the depth");

	pixels = mmap(NULL, layout.smem_len, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (pixels == MAP_FAILED)
		err(1, "mmap");

	for (y = 0; y < mode.yres; y++) {
		for (x = 0; x < mode.xres; x++) {
			int edge = !x || !y || x == mode.xres - 1 || y == mode.yres - 1;

			pixels[y * layout.line_length / 4 + x] = edge ? 0xffffff : 0;
		}
	}

	/* The picture would show by itself soon; this waits for it. */
	if (fsync(fd))
		err(1, "fsync");

	return 0;
}
